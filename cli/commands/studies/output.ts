import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve, sep } from 'node:path';
import { type Body, joined } from '../../../shared/core/body.ts';
import { error, Refusal } from '../../../shared/core/fault.ts';

export type Format = 'table' | 'csv' | 'json';

/** Where a fault in an option is said to be. */
export const COMMAND_LINE = { file: 'command line', line: 1 };

function writing(path: string, write: () => void): void {
  try {
    write();
  } catch (cause) {
    const why = `cannot be written (${(cause as NodeJS.ErrnoException).code})`;
    throw new Refusal([error('unwritable-file', why, { file: path })]);
  }
}

/** Called before the work, so that a bad path does not waste a long study. */
export function prepareOutput(path: string, book: string): void {
  if (resolve(path).startsWith(join(resolve(book), sep))) {
    const cause = 'is inside the book, which is never written to: write it elsewhere, then copy it';
    throw new Refusal([error('output-in-book', cause, { file: path })]);
  }
  writing(path, () => mkdirSync(dirname(path), { recursive: true }));
}

export function writeOutput(path: string, body: Body, flag: 'w' | 'a' = 'w'): void {
  writing(path, () => writeFileSync(path, joined(body), { flag }));
}
