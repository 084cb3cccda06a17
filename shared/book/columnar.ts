import { ascendingOrder, compareText } from '../core/collections.ts';
import { type Money, money } from '../core/money.ts';
import type { Column, Columns, Row } from './schema.ts';

/** A column as its distinct values, in the order of their first rows, and for each row a place among them. */
export interface Coded<Value = unknown> {
  readonly values: readonly Value[];
  readonly codes: Uint32Array;
}

/** Numbers, with NaN for a blank, or any other kind of cell. An amount may still be its text. */
export type Cells = Float64Array | Coded;

type ValueOf<Kind> = Kind extends Column<infer Value> ? Value : never;

/** Gives each distinct value a code, in the order met. */
export class Codes<Value> {
  readonly values: Value[] = [];
  readonly #codes = new Map<Value, number>();

  of(value: Value): number {
    let code = this.#codes.get(value);
    if (code === undefined) {
      code = this.values.push(value) - 1;
      this.#codes.set(value, code);
    }
    return code;
  }
}

function codedOf<Value>(cells: ArrayLike<Value>): Coded<Value> {
  const known = new Codes<Value>();
  return { codes: Uint32Array.from(cells, (value) => known.of(value)), values: known.values };
}

export function picked<Values extends Float64Array | Uint32Array>(
  values: Values,
  places: Uint32Array,
  into: Values,
): Values {
  for (let at = 0; at < places.length; at += 1) into[at] = values[places[at] as number] as number;
  return into;
}

function cellsAt(cells: Cells, places: Uint32Array): Cells {
  if (cells instanceof Float64Array) return picked(cells, places, new Float64Array(places.length));
  return { values: cells.values, codes: picked(cells.codes, places, new Uint32Array(places.length)) };
}

/** Without the values that no row has. */
function compacted(cells: Cells): Cells {
  if (cells instanceof Float64Array) return cells;
  const values: unknown[] = [];
  const recoded = new Int32Array(cells.values.length).fill(-1);
  const codes = cells.codes.map((code) => {
    if (recoded[code] === -1) recoded[code] = values.push(cells.values[code]) - 1;
    return recoded[code] as number;
  });
  return { values, codes };
}

/** One column's rows and then another's, under one set of codes. */
export function joinedCodes(first: Coded, second: Coded): Coded {
  const known = new Codes<unknown>();
  for (const value of first.values) known.of(value);
  const recoded = Uint32Array.from(second.values, (value) => known.of(value));
  const codes = new Uint32Array(first.codes.length + second.codes.length);
  codes.set(first.codes);
  picked(recoded, second.codes, codes.subarray(first.codes.length));
  return { values: known.values, codes };
}

function joinedCells(first: Cells, second: Cells): Cells {
  if (!(first instanceof Float64Array)) return joinedCodes(first, second as Coded);
  const both = new Float64Array(first.length + (second as Float64Array).length);
  both.set(first);
  both.set(second as Float64Array, first.length);
  return both;
}

/** The places of the rows for which something holds, ascending. */
export function placesWhere(size: number, holds: (row: number) => boolean): Uint32Array {
  const places = new Uint32Array(size);
  let count = 0;
  for (let row = 0; row < size; row += 1) if (holds(row)) places[count++] = row;
  return places.subarray(0, count);
}

/** The places of each value's rows, in the order of `places`. */
export function placesByValue<Value>({ values, codes }: Coded<Value>, places?: Uint32Array): Map<Value, Uint32Array> {
  const order = ascendingOrder(codes, places);
  const counts = new Uint32Array(values.length);
  for (let row = 0; row < codes.length; row += 1) (counts[codes[row] as number] as number) += 1;
  let end = 0;
  return new Map(
    values.map((value, code) => {
      const start = end;
      end += counts[code] as number;
      return [value, order.subarray(start, end)];
    }),
  );
}

/** The places of the rows, in the text order of an id. Ties keep the order of the rows. */
export function placesInOrder({ values, codes }: Coded<string>): Uint32Array {
  const ranks = new Uint32Array(values.length);
  const inOrder = values.map((_, code) => code).sort((a, b) => compareText(values[a] as string, values[b] as string));
  for (const [rank, code] of inOrder.entries()) ranks[code] = rank;
  return ascendingOrder(picked(ranks, codes, new Uint32Array(codes.length)));
}

type Blank = Record<string, unknown>;

function blankRow(names: readonly string[]): Blank {
  // V8 gives a parsed object, and so its copies, room for every field within itself: one allocation a row, not two.
  const blank = JSON.parse(JSON.stringify(Object.fromEntries(names.map((name) => [name, null]))));
  for (const name of names) blank[name] = undefined;
  return blank;
}

/**
 * A table's rows, held by column. A million row objects take longer to make and to collect than their margin does
 * to calculate, so the large tables become objects a few at a time, or never.
 */
export class Columnar<Shape extends Columns = Columns> {
  readonly size: number;
  readonly #shape: Columns;
  /** Each of the shape's columns, then `file` and `line`. */
  readonly #cells: ReadonlyMap<string, Cells>;
  readonly #blank: Blank;

  constructor(shape: Shape, cells: ReadonlyMap<string, Cells>) {
    this.#shape = shape;
    this.#cells = cells;
    this.#blank = blankRow([...cells.keys()]);
    this.size = (cells.get('line') as Float64Array).length;
  }

  static of<Shape extends Columns>(shape: Shape, rows: readonly Row<Shape>[]): Columnar<Shape> {
    const cellsOf = (name: string): Cells => {
      const cells = rows.map((row) => row[name]);
      return name === 'line' || shape[name]?.kind === 'number' ? Float64Array.from(cells, Number) : codedOf(cells);
    };
    return new Columnar(shape, new Map([...Object.keys(shape), 'file', 'line'].map((name) => [name, cellsOf(name)])));
  }

  /** Quick for any column but one of numbers. Not for amounts. */
  coded<Name extends keyof Shape & string>(name: Name): Coded<ValueOf<Shape[Name]>> {
    const cells = this.#cells.get(name) as Cells;
    const isNumbers = cells instanceof Float64Array;
    const coded = isNumbers ? codedOf(Array.from(cells, (value) => (Number.isNaN(value) ? undefined : value))) : cells;
    return coded as Coded<ValueOf<Shape[Name]>>;
  }

  /** NaN is a blank. Never write to them. */
  numbers(name: (keyof Shape & string) | 'line'): Float64Array {
    const cells = this.#cells.get(name);
    if (!(cells instanceof Float64Array)) throw new RangeError(`${name} is not a column of numbers`);
    return cells;
  }

  withNumbers(name: keyof Shape & string, numbers: Float64Array): Columnar<Shape> {
    return this.#mapped((cells, each) => (each === name ? numbers : cells));
  }

  /** The rows at some places, in that order. */
  at(places: Uint32Array): Columnar<Shape> {
    return this.#mapped((cells) => compacted(cellsAt(cells, places)));
  }

  /** The rows whose value in a column passes a test. */
  where<Name extends keyof Shape & string>(
    name: Name,
    passes: (value: ValueOf<Shape[Name]>) => boolean,
  ): Columnar<Shape> {
    const { values, codes } = this.coded(name);
    const passed = values.map(passes);
    if (passed.every(Boolean)) return this;
    return this.at(placesWhere(this.size, (row) => passed[codes[row] as number] as boolean));
  }

  /** The first row with a value, which some row must have. */
  firstWith<Name extends keyof Shape & string>(name: Name, value: ValueOf<Shape[Name]>): Row<Shape> {
    const { values, codes } = this.coded(name);
    return this.row(codes.indexOf(values.indexOf(value)));
  }

  followedBy(more: Columnar<Shape>): Columnar<Shape> {
    return this.#mapped((cells, name) => joinedCells(cells, more.#cells.get(name) as Cells));
  }

  row(place: number): Row<Shape> {
    return this.rows(Uint32Array.of(place))[0] as Row<Shape>;
  }

  /** New objects each time, for all the rows or for those at some places. */
  rows(places?: Uint32Array): Row<Shape>[] {
    const blank = this.#blank;
    const rows: Blank[] = [];
    for (let left = places?.length ?? this.size; left > 0; left -= 1) rows.push({ ...blank });
    for (const [name, all] of this.#cells) {
      const cells = places ? cellsAt(all, places) : all;
      if (cells instanceof Float64Array) fillNumbers(rows, name, cells);
      else fillCoded(rows, name, cells, this.#shape[name]?.kind === 'money');
    }
    return rows as Row<Shape>[];
  }

  #mapped(change: (cells: Cells, name: string) => Cells): Columnar<Shape> {
    const changed = [...this.#cells].map(([name, cells]) => [name, change(cells, name)] as const);
    return new Columnar(this.#shape as Shape, new Map(changed));
  }
}

function fillNumbers(rows: readonly Blank[], name: string, numbers: Float64Array): void {
  for (let at = 0; at < rows.length; at += 1) {
    const value = numbers[at] as number;
    if (!Number.isNaN(value)) (rows[at] as Blank)[name] = value;
  }
}

function fillCoded(rows: readonly Blank[], name: string, { values, codes }: Coded, isMoney: boolean): void {
  for (let at = 0; at < rows.length; at += 1) {
    const value = values[codes[at] as number];
    if (value !== undefined) (rows[at] as Blank)[name] = isMoney ? money(value as Money | string) : value;
  }
}
