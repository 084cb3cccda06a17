import { groupBy } from '../core/collections.ts';
import { concerning, error, type Fault, type Place, Refusal, warning } from '../core/fault.ts';
import { percentageWarnings } from './checks.ts';
import { type CellReader, cellReader } from './file/cells.ts';
import { AmbiguousDate } from './file/dates.ts';
import { Flaw, MISSING } from './file/flaw.ts';
import { excerpt, LIMITS, overLimit } from './file/limits.ts';
import { misfitIdentifier } from './file/misfits.ts';
import { openSheet, type Sheet } from './file/sheet.ts';
import type { Column, Columns, Loaded, Rejected, Row, TableSchema } from './schema.ts';

type Values = Place & Record<string, unknown>;

interface Field {
  readonly name: string;
  readonly column: Column;
  readonly cell: number;
  readonly read: CellReader;
}

interface Reading {
  readonly sound: Values[];
  /** A flawed cell holds its text. */
  readonly flawed: Map<Values, Fault[]>;
  readonly misfits: { readonly texts: readonly string[]; readonly fault: Fault }[];
}

const REPORTED_WITH_REFUSAL = 1000;

function fieldsOf(schema: TableSchema, sheet: Sheet): Field[] {
  return Object.entries(schema.columns).flatMap(([name, column]) => {
    const cell = sheet.header.cells.get(name);
    return cell === undefined ? [] : [{ name, column, cell, read: cellReader(sheet, name, column, cell) }];
  });
}

function blankRow({ columns }: TableSchema, file: string): Values {
  // V8 gives a parsed object, and so its copies, room for every field within itself: one allocation a row, not two.
  const names = Object.keys(columns);
  const blank = JSON.parse(JSON.stringify({ ...Object.fromEntries(names.map((name) => [name, null])), file, line: 0 }));
  for (const name of names) blank[name] = columns[name]?.kind === 'flag' ? false : undefined;
  return blank;
}

function readRows(schema: TableSchema, sheet: Sheet, { sound, flawed, misfits }: Reading): void {
  const { row } = sheet;
  const fields = fieldsOf(schema, sheet);
  const blank = blankRow(schema, row.file);
  while (sheet.next()) {
    if (flawed.size + misfits.length > LIMITS.badRows) throw overLimit(row.file, 'bad rows', LIMITS.badRows, row.line);
    if (!sheet.fits()) {
      const fault = sheet.misfit();
      if (fault.code === 'cut-off') throw new Refusal([fault]);
      misfits.push({ texts: row.texts(), fault });
      continue;
    }
    const values = { ...blank };
    values.line = row.line;
    let faults: Fault[] | undefined;
    for (const { name, column, cell, read } of fields) {
      const value = read() ?? (column.optional ? undefined : MISSING);
      if (value instanceof Flaw) {
        if (value instanceof AmbiguousDate) throw new Refusal([sheet.fault(value, name, cell)]);
        faults ??= [];
        faults.push(sheet.fault(value, name, cell));
        if (column.kind !== 'id') values[name] = row.text(cell);
      } else if (value !== undefined) values[name] = value;
    }
    if (faults) flawed.set(values, faults);
    else sound.push(values);
  }
}

/** Nobody can say which of two rows is meant, so both go. */
function rejectDuplicates(key: readonly string[], { sound, flawed }: Reading): void {
  const [first = '', ...others] = key;
  const keyOf = (row: Values): string =>
    others.reduce((text, name) => `${text}\0${row[name] ?? ''}`, `${row[first] ?? ''}`);
  for (const [shared, rows] of groupBy([...sound, ...flawed.keys()], keyOf)) {
    if (rows.length === 1) continue;
    for (const row of rows) {
      const other = (row === rows[0] ? rows[1] : rows[0])?.line;
      const fault = error('duplicate-row', `a duplicate of line ${other}: keep one`, {
        causeFr: `doublon de la ligne ${other}`,
        file: row.file,
        line: row.line,
        column: key.join(', '),
        value: excerpt(shared.replaceAll('\0', ', ')),
      });
      flawed.set(row, [...(flawed.get(row) ?? []), fault]);
    }
  }
}

function cellsOf(schema: TableSchema, row: Values): Record<string, string> {
  const given = Object.keys(schema.columns).filter((name) => (row[name] ?? '') !== '');
  return Object.fromEntries(given.map((name) => [name, String(row[name])]));
}

/** Each goes to its row's participant, if it has one. */
function doubtsOf({ doubts }: Sheet, rows: readonly Values[]): Fault[] {
  if (doubts.length === 0) return [];
  const owners = new Map(rows.map(({ line, participant }) => [line, participant]));
  return doubts.map((doubt) => {
    const owner = owners.get(doubt.line ?? 0);
    return typeof owner === 'string' ? concerning(doubt, [owner]) : doubt;
  });
}

/** Where a file writes NA for every blank, those without a family would all be of one, and NA everybody's proxy. */
function blanksNamedNa(schema: TableSchema, sheet: Sheet, rows: readonly Values[]): Fault[] {
  const optional = [...sheet.header.cells.keys()].filter((name) => schema.columns[name]?.optional);
  return optional.flatMap((column) => {
    const named = schema.columns[column]?.kind === 'id' ? rows.filter((row) => row[column] === 'NA') : [];
    const [first, second] = named;
    if (!first || !second || rows.some((row) => row[column] === undefined)) return [];
    const cause = 'NA is read as an identifier, and this column has no blank: if it means none, leave it empty';
    return warning('na-as-identifier', cause, { file: first.file, line: first.line, column, value: 'NA' });
  });
}

/** A table's rows, good and bad. Throws `Refusal` if the file as a whole cannot be trusted. */
export async function readTable<Shape extends Columns>(
  schema: TableSchema<Shape>,
  file: string,
  bytes: Uint8Array,
): Promise<Loaded<Shape>> {
  const sheet = await openSheet(file, bytes, schema.columns);
  const reading: Reading = { sound: [], flawed: new Map(), misfits: [] };
  const { sound, flawed, misfits } = reading;
  try {
    readRows(schema, sheet, reading);
  } catch (thrown) {
    if (!(thrown instanceof Refusal)) throw thrown;
    const earlier = [...[...flawed.values()].flat(), ...misfits.map(({ fault }) => fault)];
    throw new Refusal([...thrown.faults, ...earlier.slice(0, REPORTED_WITH_REFUSAL)]);
  }
  if (schema.key) rejectDuplicates(schema.key, reading);
  const rows = flawed.size > 0 ? sound.filter((row) => !flawed.has(row)) : sound;
  const identify = misfitIdentifier(schema, sheet, sound);
  const rejected = [
    ...[...flawed].map(([row, faults]) => ({ cells: cellsOf(schema, row), faults })),
    ...misfits.map(({ texts, fault }) => ({ cells: identify(texts), faults: [fault] })),
  ].sort((a, b) => (a.faults[0]?.line ?? 0) - (b.faults[0]?.line ?? 0));
  return {
    file,
    rows: rows as Row<Shape>[],
    rejected: rejected as Rejected<Shape>[],
    warnings: [
      ...sheet.header.warnings,
      ...doubtsOf(sheet, rows),
      ...blanksNamedNa(schema, sheet, rows),
      ...percentageWarnings(schema, rows),
    ],
  };
}
