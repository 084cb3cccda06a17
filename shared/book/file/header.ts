import { memoizeWeakly } from '../../core/collections.ts';
import { error, type Fault, Refusal, warning } from '../../core/fault.ts';
import type { Column, Columns } from '../schema.ts';
import { momentOf } from './dates.ts';
import { excerpt, LIMITS, unreadable } from './limits.ts';
import { folded } from './names.ts';
import { decimalText } from './numbers.ts';
import { Records } from './records.ts';
import { synonymsOf } from './synonyms.ts';

export interface Header {
  /** Stands just before the first row. */
  readonly records: Records;
  readonly line: number;
  readonly titles: readonly string[];
  /** Where each column that the file has stands. */
  readonly cells: ReadonlyMap<string, number>;
  readonly warnings: readonly Fault[];
}

/** For each column, its own name and then its synonyms. */
type Spellings = ReadonlyMap<string, readonly [string, ReadonlySet<string>]>;

const spellingsOf = memoizeWeakly((columns: Columns): Spellings => {
  const taken = new Set(Object.keys(columns).map(folded));
  const spellings = new Map<string, [string, Set<string>]>();
  for (const [name, column] of Object.entries(columns)) {
    const synonyms = [...(column.synonyms ?? []), ...synonymsOf(name)].map(folded).filter((each) => !taken.has(each));
    for (const synonym of synonyms) taken.add(synonym);
    spellings.set(name, [folded(name), new Set(synonyms)]);
  }
  return spellings;
});

/** The cells that could be each column. Its own name beats any synonym. */
function matchesOf(titles: readonly string[], columns: Columns): Map<string, number[]> {
  const keys = titles.map((title) => (title.length > 80 ? '' : folded(title)));
  const matches = new Map<string, number[]>();
  for (const [name, [own, synonyms]] of spellingsOf(columns)) {
    const exact = keys.includes(own);
    const fits = (key: string): boolean =>
      columns[name]?.pattern?.test(key) ?? (exact ? key === own : synonyms.has(key));
    const cells = keys.flatMap((key, cell) => (fits(key) ? [cell] : []));
    if (cells.length > 0) matches.set(name, cells);
  }
  // pandas and R write a series' dates as its index, with no title or under that word.
  const isSeries = columns.date !== undefined && !columns.date.optional && matches.size > 0;
  if (isSeries && !matches.has('date') && /^(|index|unnamed0)$/.test(keys[0] ?? '')) matches.set('date', [0]);
  return matches;
}

interface Candidate {
  readonly records: Records;
  readonly titles: readonly string[];
  readonly line: number;
  readonly matches: ReadonlyMap<string, readonly number[]>;
  readonly missing: readonly string[];
  readonly above: readonly (readonly string[])[];
}

/** yfinance names the columns in a `Price` row, and the dates in a row of their own beneath it. */
function titlesOf(cells: readonly string[], above: readonly (readonly string[])[]): readonly string[] {
  if (!/^date(time)?$/i.test(cells[0] ?? '') || cells.slice(1).some(Boolean)) return cells;
  const names = above.slice(-2).find((row) => row[0] === 'Price');
  return names ? ['Date', ...names.slice(1)] : cells;
}

/** The first row that has every required column, or else the row that comes nearest. */
function search(records: Records, columns: Columns): Candidate | undefined {
  const required = Object.keys(columns).filter((name) => !columns[name]?.optional);
  const above: string[][] = [];
  let best: Candidate | undefined;
  while (above.length < LIMITS.headerRows && records.next()) {
    if (records.isBlankFrom(0)) continue;
    const cells = records.texts();
    const titles = titlesOf(cells, above);
    const matches = matchesOf(titles, columns);
    const missing = required.filter((name) => !matches.has(name));
    // One known word may be a title, as in `Date: 2022-01-20` split over two cells.
    const whole = missing.length === 0 && (matches.size > 1 || Object.keys(columns).length === 1);
    if (whole || !best || matches.size > best.matches.size) {
      best = { records: records.rest(), titles, line: records.line, matches, missing, above: [...above] };
    }
    if (whole) break;
    above.push(cells);
  }
  return best;
}

function candidatesOf(file: string, bytes: Buffer, columns: Columns): Candidate | undefined {
  const declared = /^"?sep=([,;\t|])"?[,;\t]*(\r\n|\r|\n)/i.exec(bytes.toString('latin1', 0, 256));
  let best: Candidate | undefined;
  let refusal: Refusal | undefined;
  for (const delimiter of declared?.[1] ?? ',;\t|') {
    const records = new Records(file, bytes, delimiter.charCodeAt(0), declared?.[0].length, declared ? 2 : 1);
    try {
      const found = search(records, columns);
      if (found?.missing.length === 0 && found.matches.size > 1) return found;
      if (found && (!best || found.matches.size > best.matches.size)) best = found;
    } catch (thrown) {
      // Quotes and limits can fail under a delimiter that is not the file's.
      if (!(thrown instanceof Refusal)) throw thrown;
      refusal ??= thrown;
    }
  }
  if (refusal && !best?.matches.size) throw refusal;
  return best;
}

function couldBe(column: Column | undefined, text: string): boolean {
  if (column?.kind === 'date') return momentOf(text) !== undefined;
  if (column?.kind === 'choice') return column.choices?.some((choice) => folded(choice) === folded(text)) ?? false;
  if (column?.kind !== 'number' && column?.kind !== 'money') return text !== '';
  return typeof decimalText(text, () => ({ ',': 'fraction', '.': 'fraction' })) === 'string';
}

/** A row above the header that would pass for data: the header was sorted in among the rows. */
function isData(row: readonly string[], cells: ReadonlyMap<string, number>, columns: Columns): boolean {
  const required = [...cells].filter(([name]) => !columns[name]?.optional);
  // In a narrow table, a caption such as `Prepared by,Operations` or `Rows,33` would pass too.
  const isCaption = required.length < 4 && /^\p{L}+:?$|[\s:#]/u.test(row[0] ?? '');
  return !isCaption && required.length > 1 && required.every(([name, cell]) => couldBe(columns[name], row[cell] ?? ''));
}

/** One letter added, dropped or changed, or two swapped. */
function isSlipOf(a: string, b: string): boolean {
  let same = 0;
  while (same < a.length && a[same] === b[same]) same += 1;
  const [x, y] = [a.slice(same), b.slice(same)];
  const swapped = x[0] === y[1] && x[1] === y[0] && x.slice(2) === y.slice(2);
  return swapped || x.slice(1) === y || x === y.slice(1) || x.slice(1) === y.slice(1);
}

/** An optional column that is misspelt would otherwise be dropped without a word. */
function nearMisses(file: string, { titles, line, matches }: Candidate, columns: Columns): Fault[] {
  const used = new Set([...matches.values()].flat());
  const absent = Object.keys(columns).filter((name) => !matches.has(name) && name.length > 4);
  return titles.flatMap((title, cell) => {
    const key = folded(title.slice(0, 80).replace(/\(.*\)$/, ''));
    const column = used.has(cell) ? undefined : absent.find((name) => isSlipOf(key, folded(name)));
    const cause = `this column is ignored: if it is ${column}, name it so`;
    return column ? [warning('column-ignored', cause, { file, line, value: excerpt(title) })] : [];
  });
}

/** Finds the delimiter and the header, past any title. Throws `Refusal` if there is no sound one. */
export function headerOf(file: string, bytes: Buffer, columns: Columns): Header {
  const found = candidatesOf(file, bytes, columns);
  if (!found) throw unreadable(file, 'empty-file', 'the file is empty: a table with no rows still needs its header');
  const { records, titles, line, matches, missing, above } = found;
  const value = excerpt(titles.join(String.fromCharCode(records.delimiter)));
  const faults = missing.map((column) =>
    error('missing-column', `the header has no ${column} column`, { file, line, column, value }),
  );
  for (const [column, cells] of matches) {
    const where = { file, line, column, value: excerpt(cells.map((cell) => titles[cell]).join(', ')) };
    if (cells.length > 1 && !columns[column]?.pattern) {
      faults.push(error('ambiguous-column', `more than one column could be ${column}: keep or name one`, where));
    } else if (where.value.includes('%')) {
      const cause = 'a % in a header leaves the scale in doubt: write 0.025 or 2.5% in the cells, and take it out';
      faults.push(error('ambiguous-column', cause, where));
    }
  }
  if (faults.length > 0) throw new Refusal(faults);
  const cells = new Map([...matches].map(([name, [cell = 0]]) => [name, cell]));
  const lost = above.find((row) => isData(row, cells, columns));
  if (lost) {
    const where = { line, value: excerpt(lost.join(',')) };
    throw unreadable(file, 'rows-above-header', 'there are rows of data above this header: move it to the top', where);
  }
  return { records, line, titles, cells, warnings: nearMisses(file, found, columns) };
}
