import { dayKey, type Run } from '../core/run.ts';
import { decodeRecord } from './blobs.ts';
import type { Revision } from './records.ts';
import type { Objects, RunIndex } from './store.ts';

function keyOf(kind: 'runs' | 'requirements' | 'published', revision: Revision): string {
  return `index/${kind}/${revision.job}/${dayKey(revision)}.r${String(revision.revision).padStart(6, '0')}.json`;
}

function dayKeyOf(key: string): string {
  return key.slice(key.lastIndexOf('/') + 1, key.lastIndexOf('.r'));
}

/** A run index kept as objects, for the stores that have no DynamoDB. */
export function indexOver(objects: Objects): RunIndex {
  const known = new Map<string, Revision>();
  const read = async (key: string): Promise<Revision> => {
    const revision = known.get(key) ?? decodeRecord<Revision>(key, await objects.get(key));
    known.set(key, revision);
    return revision;
  };
  const keysOf = async (job: string): Promise<string[]> =>
    (await objects.list(`index/runs/${job}/`)).filter((key) => /\.r\d+\.json$/.test(key));

  return {
    async revisions(run: Run) {
      return Promise.all((await keysOf(run.job)).filter((key) => dayKeyOf(key) === dayKey(run)).map(read));
    },
    async current(job, { from, to }, last) {
      const newest = new Map((await keysOf(job)).map((key) => [dayKeyOf(key), key]));
      const keys = [...newest].filter(([day]) => day >= from && day.slice(0, 10) <= to).map(([, key]) => key);
      return Promise.all(keys.slice(last === undefined ? 0 : Math.max(0, keys.length - last)).map(read));
    },
    async commit(revision) {
      let won = false;
      await objects.update(keyOf('runs', revision), (current) => {
        won = current === undefined;
        return won ? JSON.stringify(revision) : undefined;
      });
      return won;
    },
    putRequirements: (revision, rows) => objects.create(keyOf('requirements', revision), JSON.stringify(rows)),
    markPublished: (revision) => objects.create(keyOf('published', revision), '{}'),
    isPublished: (revision) => objects.has(keyOf('published', revision)),
  };
}
