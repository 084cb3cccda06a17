import type { Columns, Loaded, Row, TableSchema } from '../book/schema.ts';
import { ascendingOrder, compareText } from '../core/collections.ts';

type Rows = readonly Row<Columns>[];

const MARK = 'mark_price';

/** A number for each row, the same for rows that agree in a column. */
function numbered(rows: Rows, column: string): Uint32Array {
  const known = new Map<unknown, number>();
  const numbers = new Uint32Array(rows.length);
  for (let at = 0; at < rows.length; at += 1) {
    const value = (rows[at] as Row<Columns>)[column];
    numbers[at] = known.get(value) ?? known.set(value, known.size).size - 1;
  }
  return numbers;
}

/** Visits the places, ascending, of each set of rows that agree in some columns. A million string keys would take seconds. */
function eachAlike(rows: Rows, columns: readonly string[], visit: (places: number[]) => void): void {
  const keys = columns.map((column) => numbered(rows, column));
  let order: Uint32Array = new Uint32Array(rows.length).map((_, at) => at);
  for (const numbers of keys) order = ascendingOrder(numbers, order);
  const areAlike = (one: number, other: number): boolean => keys.every((numbers) => numbers[one] === numbers[other]);
  for (let at = 0; at < order.length; ) {
    const places = [order[at++] as number];
    while (at < order.length && areAlike(places[0] as number, order[at] as number)) places.push(order[at++] as number);
    visit(places);
  }
}

/**
 * Being marked to a new price is the market's doing, so a position that is still held takes today's mark.
 * Where it has several rows, they are paired in an order of their own.
 */
export function remarked(
  schema: TableSchema,
  before: Loaded<Columns>,
  now: Loaded<Columns> | undefined,
): Loaded<Columns> {
  if (!now || !(MARK in schema.columns)) return before;
  const names = Object.keys(schema.columns);
  const ids = names.filter((name) => schema.columns[name]?.kind === 'id');
  const order = [...names.filter((name) => name !== MARK), MARK];
  const both = before.rows.concat(now.rows);
  const keyOf = (place: number): string => order.map((name) => `${both[place]?.[name]}\n`).join('');
  const inOrder = (places: number[]): number[] => places.sort((a, b) => compareText(keyOf(a), keyOf(b)));

  const partners = new Int32Array(before.rows.length).fill(-1);
  eachAlike(both, ids, (places) => {
    const split = places.findIndex((place) => place >= partners.length);
    if (split < 1) return;
    if (places.length === 2) partners[places[0] as number] = places[1] as number;
    else {
      const later = inOrder(places.slice(split));
      for (const [at, place] of inOrder(places.slice(0, split)).entries()) partners[place] = later[at] ?? -1;
    }
  });
  const rows = before.rows.map((row, at) => {
    const partner = partners[at] as number;
    const mark = partner < 0 ? undefined : both[partner]?.[MARK];
    if (mark === undefined || mark === row[MARK]) return row;
    // Two steps, since a plain copy is several times quicker than one with a change.
    const copy: Record<string, unknown> = { ...row };
    copy[MARK] = mark;
    return copy as Row<Columns>;
  });
  return { ...before, rows };
}
