import * as fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Columnar } from '../../shared/book/columnar.ts';
import { Records } from '../../shared/book/file/records.ts';
import { Repeats } from '../../shared/book/file/repeats.ts';
import { id, number, optional } from '../../shared/book/schema.ts';
import { readTable } from '../../shared/book/table.ts';
import { PREMIUMS } from '../../shared/book/tables/cdcc.ts';

const SHAPE = { owner: id, item: id, size: number(), mark: optional(number()) };
const anyRows = fc.array(
  fc.record({
    owner: fc.constantFrom('A', 'B', 'C'),
    item: fc.constantFrom('x', 'X', 'x1', '10', '9', 'é'),
    size: fc.constantFrom(-1, 0, 2, 2.5),
    mark: fc.constantFrom(undefined, 0, 1.5),
    file: fc.constantFrom('a.csv', 'b.csv'),
    line: fc.nat(99),
  }),
  { size: 'medium' },
);
const distinct = (rows, name) => [...new Set(rows.map((row) => row[name]))];

/** Each check is made of a whole table, and of a part of a part of one. */
function forAnyTable(check) {
  return fc.assert(
    fc.property(anyRows, anyRows, (rows, more) => {
      const whole = Columnar.of(SHAPE, rows);
      const part = whole.where('owner', (owner) => owner !== 'A').where('item', (item) => item !== 'X');
      check(whole, rows, more);
      check(
        part,
        rows.filter(({ owner, item }) => owner !== 'A' && item !== 'X'),
        more,
      );
    }),
  );
}

describe('a table held by column does what an array of its rows would', () => {
  it('for its rows, values and numbers', () =>
    forAnyTable((table, rows) => {
      expect(table.rows()).toEqual(rows);
      expect(rows.map((_, at) => table.row(at))).toEqual(rows);
      expect(table.coded('item').values).toEqual(distinct(rows, 'item'));
      for (const name of ['item', 'mark']) {
        expect(rows.map((_, at) => table.cell(name, at))).toEqual(rows.map((row) => row[name]));
      }
      expect([...table.numbers('mark')]).toEqual(rows.map(({ mark }) => mark ?? Number.NaN));
    }));

  it('when split', () =>
    forAnyTable((table, rows) => {
      expect([...table.splitBy('owner')].map(([owner, own]) => [owner, own.rows()])).toEqual(
        distinct(rows, 'owner').map((owner) => [owner, rows.filter((row) => row.owner === owner)]),
      );
    }));

  it('when sorted', () =>
    forAnyTable((table, rows) => {
      const order = (a, b) => (a.item > b.item) - (a.item < b.item) || a.size - b.size || (a.mark ?? 0) - (b.mark ?? 0);
      expect(table.sortedBy('item', 'size', 'mark').rows()).toEqual(rows.toSorted(order));
    }));

  it('when followed by another', () =>
    forAnyTable((table, rows, more) => {
      const both = table.followedBy(Columnar.of(SHAPE, more));
      expect([both.rows(), both.coded('item').values]).toEqual([
        [...rows, ...more],
        distinct([...rows, ...more], 'item'),
      ]);
    }));

  it('when its ids are looked up, each once and only if a row has it', () =>
    forAnyTable((table, rows) => {
      const asked = [];
      const ask = (item) => (asked.push(item) && item === 'x' ? undefined : `${item}!`);
      const answers = rows.map(({ item }) => (item === 'x' ? undefined : `${item}!`));
      expect([table.lookUp('item', ask), table.lookUp('item', ask)]).toEqual([answers, answers]);
      expect(asked).toEqual(distinct(rows, 'item'));
    }));
});

it('keeps each amount of a table that was read, when another follows it', async () => {
  const premiums = (...rows) => readTable(PREMIUMS, 'a.csv', Buffer.from(['participant,amount', ...rows].join('\n')));
  const [first, second] = [await premiums('A,5', 'B,5', 'C,7'), await premiums('A,9', 'B,7')];
  const both = first.columns.followedBy(second.columns).rows();
  expect(both.map(({ participant, amount }) => participant + amount)).toEqual(['A5', 'B5', 'C7', 'A9', 'B7']);
});

describe('the cells of a column that repeat', () => {
  function readAll(cells) {
    const row = new Records('a.csv', Buffer.from(cells.map((cell) => `${cell},end\n`).join('')), 44);
    const [values, counts] = [[], { reads: 0 }];
    const repeats = new Repeats(row, 0, () => ++counts.reads && row.text(0));
    while (row.next()) values.push(repeats.get());
    return { values, ...counts };
  }

  it('are told apart by every byte, and read once', async () => {
    const cell = fc.string({ unit: fc.constantFrom('a', 'b', 'é'), maxLength: 10 });
    await fc.assert(
      fc.property(fc.array(cell, { minLength: 1, size: 'large' }), (cells) => {
        expect(readAll([...cells, ...cells])).toEqual({ values: [...cells, ...cells], reads: new Set(cells).size });
      }),
    );
  });

  it('are right when there are more than it remembers', () => {
    const cells = Array.from({ length: 300_000 }, (_, at) => `OPT-${at}`);
    expect(readAll([...cells, ...cells]).values.join()).toBe([...cells, ...cells].join());
  });
});
