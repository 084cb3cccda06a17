import { openMarket, snapshotMarket } from '../../../shared/book/market/snapshots.ts';
import { CALENDARS } from '../../../shared/core/holidays.ts';
import { Rules } from '../../../shared/rulebook/rulebook.ts';
import { memoryStore } from '../../../shared/store/memory.ts';
import { memoryBook } from '../../support/book.ts';

/** Files by their path under `market/`, each as its lines. In a line, `@10` is 2022-01-10, a Monday. */
export function marketFiles(files) {
  return Object.fromEntries(
    Object.entries(files).map(([path, lines]) => [`market/${path}`, lines.join('\n').replaceAll('@', '2022-01-')]),
  );
}

export async function dataOf(book, objects = memoryStore().objects) {
  return openMarket(await snapshotMarket(book, objects), objects);
}

export function at(data, cutoff, calendars = CALENDARS) {
  return data.at(cutoff, calendars, new Rules(cutoff));
}

export async function marketOf(files, day, calendars = CALENDARS) {
  return at(await dataOf(memoryBook(marketFiles(files))), `2022-01-${day}`, calendars);
}

export function codes(faults) {
  return faults.map(({ severity, code }) => `${severity} ${code}`);
}

/** A book and a store that count what is done to them. */
export function watched(files) {
  const [book, objects] = [memoryBook(files), memoryStore().objects];
  const counts = { read: [], gets: 0, stored: 0 };
  return {
    counts,
    book: { ...book, read: (file) => counts.read.push(file.path) && book.read(file) },
    objects: {
      ...objects,
      get: (key) => ++counts.gets && objects.get(key),
      create(key, body) {
        counts.stored += body.length;
        return objects.create(key, body);
      },
    },
  };
}
