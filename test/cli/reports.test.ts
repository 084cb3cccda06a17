import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { generateBook } from '../../shared/demo/book.ts';
import { DEMO_TO } from '../../shared/demo/options.ts';
import { wordsOf } from '../statements/results.ts';
import { cover1, filesOf, tempDir, writeBook } from '../support/book.ts';

function report(store: string) {
  const book = writeBook(filesOf(generateBook({ size: 'small', only: 'cds' })));
  return cover1('report', '--book', book, '--date', DEMO_TO, '--store', store);
}

it('writes the page of a day on which nothing has run, which names what is overdue', () => {
  const { status, stdout } = report(tempDir());
  expect(status).toBe(0);
  expect(wordsOf(readFileSync(stdout.trim(), 'utf8'))).toMatch(/Overdue, with nothing published: cns-margin/);
});

it('refuses a store that does not exist, rather than call every run missing', () => {
  expect(report(join(tempDir(), 'typo'))).toMatchObject({ status: 1, stderr: expect.stringContaining('no-store') });
});
