import { describe, expect, it } from 'vitest';
import { readMarketFile } from '../../../shared/book/market/packing.ts';
import { openMarket, snapshotFile, snapshotMarket } from '../../../shared/book/market/snapshots.ts';
import { CALENDARS } from '../../../shared/core/holidays.ts';
import { refusalOf } from '../reading.ts';
import { at, dataOf, watched } from './markets.ts';

const DAYS = CALENDARS.tsx.between('2021-01-04', '2022-06-30');
const prices = (days, close = (day) => 100 + day) =>
  ['date,security,close', ...days.flatMap((day) => ['A', 'B'].map((id) => `${DAYS[day]},${id},${close(day)}`))].join(
    '\n',
  );
const range = (count) => [...Array(count).keys()];
const closes = (data, day) => [...at(data, DAYS[day]).prices('B').close];

describe('snapshots', () => {
  it('are found again without reading a file, and opened once', async () => {
    const { book, objects, counts } = watched({ 'market/prices/a.csv': prices([0]) });
    expect(await dataOf(book, objects)).toBe(await dataOf(book, objects));
    expect(counts.read).toEqual(['market/prices/a.csv']);
  });

  it('cost the same to extend by a day, whatever the history', async () => {
    const cost = async (history) => {
      const files = { 'market/prices/history.csv': prices(range(history)) };
      const { book, objects, counts } = watched(files);
      await snapshotMarket(book, objects);
      Object.assign(counts, { read: [], stored: 0 });
      files['market/prices/today.csv'] = prices([history]);
      expect(closes(await dataOf(book, objects), history)).toEqual(range(history + 1).map((day) => 100 + day));
      return [counts.read, counts.stored];
    };
    expect(await cost(360)).toEqual(await cost(3));
  });

  it('follow a replaced and a removed file, while the old set stays readable without the book', async () => {
    const files = Object.fromEntries(range(3).map((day) => [`market/prices/${day}.csv`, prices([day])]));
    const { book, objects } = watched(files);
    const old = await snapshotMarket(book, objects);
    Object.assign(files, { 'market/prices/0.csv': prices([0], () => 7), 'market/prices/1.csv': undefined });
    const data = await dataOf(book, objects);
    expect([
      closes(data, 2),
      at(data, DAYS[2])
        .faults('prices', 'B')
        .filter((fault) => fault.severity === 'error'),
    ]).toEqual([[7, 7, 102], []]);
    expect(closes(await openMarket(old, objects), 2)).toEqual([100, 101, 102]);
  });

  it('keep the requests of a run few after months of daily drops', async () => {
    const files = {};
    const { book, objects, counts } = watched(files);
    for (const day of range(100)) {
      files[`market/prices/${DAYS[day]}.csv`] = prices([day]);
      await snapshotMarket(book, objects);
    }
    counts.gets = 0;
    expect(closes(await dataOf(book, objects), 99)).toEqual(range(100).map((day) => 100 + day));
    // The index, the manifest, and two objects for each of at most 33 packs.
    expect(counts.gets).toBeLessThanOrEqual(2 + 2 * 33);
  });

  it('may be made by drops and runs at once, and none is made again', async () => {
    const { book, objects, counts } = watched(
      Object.fromEntries(range(4).map((day) => [`market/prices/${day}.csv`, prices([day])])),
    );
    const drops = (await book.list('market/')).map(async (file) =>
      snapshotFile(book, objects, file, await readMarketFile(book, file)),
    );
    await Promise.all([...drops, snapshotMarket(book, objects), snapshotMarket(book, objects)]);
    counts.read = [];
    expect([closes(await dataOf(book, objects), 3), counts.read]).toEqual([[100, 101, 102, 103], []]);
  });

  it('join long packs whose series have different columns, in whichever order they came', async () => {
    const rows = (days, cells) => days.map((day) => `${DAYS[day]},B,${cells(day)}`);
    const files = {};
    const { book, objects } = watched(files);
    for (const [name, header, days, cells] of [
      ['a', 'close,volume', range(300).slice(150), (day) => `${100 + day},${day}`],
      ['b', 'close', range(150), (day) => 100 + day],
      ['c', 'close,volume', [300], () => '400,7'],
    ]) {
      files[`market/prices/${name}.csv`] = [`date,security,${header}`, ...rows(days, cells)].join('\n');
      await snapshotMarket(book, objects);
    }
    const { close, volume } = at(await dataOf(book, objects), DAYS[300]).prices('B');
    expect([...close]).toEqual(range(301).map((day) => 100 + day));
    expect([...volume]).toEqual([...range(300).map((day) => (day < 150 ? Number.NaN : day)), 7]);
  });

  it.each([0, 1, 2].flatMap((which) => [1, 300].map((days) => [which, days])))(
    'are refused if stored object %i of %i days has been changed',
    async (which, days) => {
      const { book, objects } = watched({ 'market/prices/a.csv': prices(range(days)) });
      const id = await snapshotMarket(book, objects);
      const keys = (await objects.list('snapshots/')).filter((key) => !key.includes('index'));
      await objects.update(keys[which], (bytes) =>
        Buffer.from(bytes).map((byte, place) => (place === 5 ? byte ^ 1 : byte)),
      );
      expect(await refusalOf(openMarket(id, objects))).toMatchObject([{ code: 'damaged-snapshot', file: keys[which] }]);
    },
  );
});
