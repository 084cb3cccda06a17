import { generateBook } from '../../../shared/demo/book.ts';

/** A Wednesday in mid-month, when no fund is due. */
export const DATE = '2025-04-16';
export const CNS = { job: 'cns-margin', date: DATE };
export const POSITIONS = `cds/${DATE}/positions.csv`;
export const READY = { path: `cds/${DATE}/_READY`, content: '' };

export function smallBook(options = {}) {
  return [...generateBook({ size: 'small', from: DATE, ...options })];
}

/** A book with no business but CNS, and no `_READY`. */
export function cnsBook(options = {}) {
  const needed = /^(reference\/(participants|securities|scenarios|rulebook)|market\/(prices|fx)\/|cds\/.*\/positions)/;
  return smallBook({ only: 'cds', ...options })
    .filter(({ path }) => needed.test(path))
    .map(({ path, content }) => ({ path, content: content.replace(/\bcns( ddl| nyl)+/g, 'cns') }));
}

/** A copy of a CSV file with one cell changed: the first of that column, or the last. */
export function withCell(file, column, change, where = 'first') {
  const lines = file.content
    .trimEnd()
    .split('\n')
    .map((line) => line.split(','));
  const [row, at] = [where === 'first' ? lines[1] : lines.at(-1), lines[0].indexOf(column)];
  if (at < 0) throw new Error(`${file.path} has no column ${column}`);
  row[at] = String(change(row[at]));
  return { path: file.path, content: `${lines.join('\n')}\n` };
}

export function fileNamed(files, path) {
  return files.find((file) => file.path.startsWith(path));
}
