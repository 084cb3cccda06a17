import { joined } from '../../core/body.ts';
import type { Objects } from '../store.ts';
import type { Bucket } from './bucket.ts';
import { untilDone } from './requests.ts';

const ABSENT = { IfNoneMatch: '*' } as const;

/** A conflict does not mean that the key exists, since the other write may yet fail: it is tried again. */
export function s3Objects(bucket: Bucket): Objects {
  return {
    get: async (key) => (await bucket.get(key))?.body,
    has: (key) => bucket.has(key),
    create: (key, body) =>
      untilDone(`Writing ${key}`, async () => (await bucket.put(key, joined(body), ABSENT)) !== 'conflict'),
    copy: (from, to) => untilDone(`Writing ${to}`, async () => (await bucket.copy(from, to, ABSENT)) !== 'conflict'),
    update: (key, next) =>
      untilDone(`Updating ${key}`, async () => {
        const current = await bucket.get(key);
        const body = next(current?.body);
        if (body === undefined) return true;
        return (await bucket.put(key, body, current ? { IfMatch: current.version } : ABSENT)) === 'written';
      }),
    list: async (prefix) => (await bucket.list(prefix)).map((file) => file.path),
  };
}
