import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { groupBy } from '../../shared/core/collections.ts';
import { generateBook, writeDemoBook } from '../../shared/demo/book.ts';
import { filesOf, tempDir } from '../support/book.ts';

const small = (options) => filesOf(generateBook({ size: 'small', ...options }));
const demo = filesOf(generateBook());

function rowsOf(content) {
  const [header, ...lines] = content
    .trimEnd()
    .split('\n')
    .map((line) => line.split(','));
  return lines.map((cells) => Object.fromEntries(header.map((name, at) => [name, cells[at]])));
}

const add = (values) => values.reduce((total, value) => total + value, 0);

describe('the generated book', () => {
  it('depends on its seed and on nothing else', () => {
    expect(small({ seed: 7 })).toEqual(small({ seed: 7 }));
    expect(small({ seed: 7 })['market/prices/2025-04-01.csv']).not.toBe(
      small({ seed: 8 })['market/prices/2025-04-01.csv'],
    );
  });

  it('gives a day the same tables however long the span is, and the same prices wherever it starts', () => {
    const [short, long] = [small({ from: '2024-06-19' }), small({ from: '2024-06-19', to: '2024-06-25' })];
    const { 'reference/contracts.csv': _contracts, 'reference/spreads.csv': _spreads, ...fixed } = short;
    expect(long).toMatchObject(fixed);
    const closes = (content) => rowsOf(content).filter((row) => row.date === '2024-06-19' && row.security === 'NA');
    expect(closes(demo['market/prices/history-001.csv'])).toEqual(closes(short['market/prices/2024-06-19.csv']));
  });

  it.each([
    ['cds/2025-04-01/positions.csv', 'security', (row) => Number(row.quantity), 520],
    ['cdcc/2025-04-01/1030/positions.csv', 'contract', (row) => row.long - row.short, 600],
    [
      'cdcc/2025-04-01/eod/fixed-income.csv',
      'security',
      (row) => (['buy', 'repo'].includes(row.type) ? 1 : -1) * row.nominal,
      80,
    ],
  ])('leaves the clearing house flat in %s, which changes overnight', (path, column, quantityOf, count) => {
    const rows = rowsOf(demo[path]);
    expect(rows).toHaveLength(count);
    expect(new Set([...groupBy(rows, (row) => row[column]).values()].map((own) => add(own.map(quantityOf))))).toEqual(
      new Set([0]),
    );
    expect(demo[path]).not.toBe(demo[path.replace('04-01', '03-31')]);
  });

  it('has fat tails, clustered volatility and a crash in the stress period', () => {
    const rows = rowsOf(demo['market/prices/history-001.csv']).filter((row) => row.security === 'BOREAL50');
    const returns = rows.slice(1).map((row, at) => Math.log(row.close / rows[at].close));
    const moment = (power) => add(returns.map((move) => Math.abs(move) ** power)) / returns.length;
    const afterMove = add(returns.slice(1).map((move, at) => Math.abs(move * returns[at]))) / returns.length;
    // Independent normal returns would give 3 and 1.
    expect(moment(4) / moment(2) ** 2).toBeGreaterThan(5);
    expect(afterMove / moment(1) ** 2).toBeGreaterThan(1.2);
    expect(rows[returns.indexOf(Math.min(...returns)) + 1].date).toMatch(/^2020-03/);
  });

  it('falls by a fifth on the day chosen for a crash', () => {
    const files = small({ crashOn: '2025-04-01', only: 'cds' });
    const [before, after] = ['03-31', '04-01'].map((day) => rowsOf(files[`market/prices/2025-${day}.csv`])[0].close);
    expect(after / before).toBeCloseTo(0.8, 2);
  });

  it('quotes option chains that are monotonic and convex in the strike', () => {
    const prices = new Map(rowsOf(demo['cdcc/2025-04-01/1245/quotes.csv']).map((row) => [row.id, Number(row.price)]));
    const options = rowsOf(demo['reference/contracts.csv']).filter((row) => row.strike && !row.otc);
    const chains = [...groupBy(options, (row) => `${row.underlying} ${row.expiry} ${row.type}`).values()];
    expect(chains.length).toBeGreaterThan(30);
    for (const chain of chains) {
      const slopes = chain
        .slice(1)
        .map(
          (row, at) => (prices.get(row.contract) - prices.get(chain[at].contract)) / (row.strike - chain[at].strike),
        );
      const [low, high] = chain[0].type === 'call' ? [-1, 0] : [0, 1];
      const bounds = [low, ...slopes, high];
      expect(bounds.every((slope, at) => at === 0 || slope >= bounds[at - 1] - 1e-3)).toBe(true);
    }
  });

  it('skips CDS on a banking holiday, and marks each drop ready last', () => {
    const paths = Object.keys(small({ from: '2024-11-11', to: '2024-11-12', slots: ['eod'] }));
    const ready = paths.filter((path) => path.endsWith('_READY'));
    expect(ready).toEqual(['cdcc/2024-11-11/eod/_READY', 'cds/2024-11-12/_READY', 'cdcc/2024-11-12/eod/_READY']);
    for (const marker of ready) expect(paths.findLast((path) => path.startsWith(marker.slice(0, -6)))).toBe(marker);
  });

  it.each([
    [{ from: '2025-04-05', to: '2025-04-06' }, 'no business day'],
    [{ from: '2025-04-02', to: '2025-04-01' }, 'no business day'],
    [{ from: '1999-01-04' }, 'must be dates from 2010-01-01'],
  ])('refuses the span %o and writes nothing', async (span, cause) => {
    const dir = tempDir();
    await expect(writeDemoBook(join(dir, 'book'), span)).rejects.toThrow(cause);
    expect(readdirSync(dir)).toEqual([]);
  });

  it('is never written over a file or into a folder that has one', async () => {
    const dir = tempDir();
    writeFileSync(join(dir, 'notes'), 'mine');
    for (const target of [dir, join(dir, 'notes')])
      await expect(writeDemoBook(target)).rejects.toThrow('new or empty folder');
    expect(readdirSync(dir)).toEqual(['notes']);
  });
});
