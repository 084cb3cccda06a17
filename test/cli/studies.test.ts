import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { cnsBook, day, records } from '../jobs/studies/books.ts';
import { cover1, tempDir, writeBook } from '../support/book.ts';

const FILES = cnsBook([100, 100, 92, 92, 94, 100, 100, 100]);
const SPAN = ['--from', day(0), '--to', day(2)];

test('backtest prints a table for programs, shows progress, and writes the report', () => {
  const out = join(tempDir(), 'new');
  const args = ['--book', writeBook(FILES), '--positions', day(0), ...SPAN, '--set', 'cns.mpor=1', '--out', out];
  const { status, stdout, stderr } = cover1('backtest', ...args, '--format', 'csv');
  expect([status, stderr.includes(`3/3 ${day(2)}`)]).toEqual([0, true]);
  expect(records(stdout)).toMatchObject([
    { portfolio: 'A', breaches: '1' },
    { portfolio: 'C', breaches: '0' },
  ]);
  expect(records(readFileSync(join(out, 'observations.csv'), 'utf8')).map(({ loss }) => Number(loss))).toEqual([
    0, 0, 8000, 0, 0, -8000,
  ]);
  expect(readdirSync(out)).toContain('report.html');
});

test('compare takes a rulebook file, and leaves nothing behind', () => {
  const [book, scratch] = [writeBook(FILES), tempDir()];
  const after = writeBook({ 'new.csv': `${FILES['reference/rulebook.csv']}defaultFund.tier1Buffer,50%\n` });
  vi.stubEnv('TMPDIR', scratch);
  onTestFinished(() => vi.unstubAllEnvs());
  const { status, stdout } = cover1(
    'compare',
    '--book',
    book,
    ...SPAN,
    '--after',
    join(after, 'new.csv'),
    '--format',
    'json',
  );
  const total = JSON.parse(stdout).impacts.find(({ job, item }) => job === 'default-fund' && item === null);
  expect([status, total]).toMatchObject([0, { before: '16500', after: '22500' }]);
  expect([readdirSync(scratch), readdirSync(book)]).toEqual([[], ['cds', 'market', 'reference']]);
});

test.each([
  ['backtest', ['--positions', day(0), '--default-rules'], 'days-not-tested'],
  ['compare', ['--set', 'cns.decay'], 'out-of-range'],
  ['compare', ['--replayed', 'BOOK/history/cdcc-replayed.csv'], 'output-in-book'],
])('%s %j is refused as %s', (command, args, code) => {
  const book = writeBook(FILES);
  const { status, stdout, stderr } = cover1(
    command,
    '--book',
    book,
    ...SPAN,
    ...args.map((arg) => arg.replace('BOOK', book)),
  );
  expect([status, stdout, stderr]).toEqual([1, '', expect.stringContaining(`[${code}]`)]);
});
