import { ascendingOrder, compareText, memoizeWeakly } from '../core/collections.ts';

/** A column as its values, in the order of their first rows, and for each row a place among them. Only amounts repeat. */
export interface Coded<Value = unknown> {
  readonly values: readonly Value[];
  readonly codes: Uint32Array;
}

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

export function codedOf<Value>(cells: readonly Value[]): Coded<Value> {
  const known = new Codes<Value>();
  return { codes: Uint32Array.from(cells, (value) => known.of(value)), values: known.values };
}

export function codesAt(codes: Uint32Array, places: Uint32Array): Uint32Array {
  const picked = new Uint32Array(places.length);
  for (let at = 0; at < places.length; at += 1) picked[at] = codes[places[at] as number] as number;
  return picked;
}

/** The rows at some places, without the values that none of them has. */
export function codedAt<Value>(all: Coded<Value>, places: Uint32Array): Coded<Value> {
  const values: Value[] = [];
  const counts = new Uint32Array(all.values.length);
  const codes = codesAt(all.codes, places);
  for (let row = 0; row < codes.length; row += 1) {
    const code = codes[row] as number;
    counts[code] ||= values.push(all.values[code] as Value);
    codes[row] = (counts[code] as number) - 1;
  }
  return { values, codes };
}

/** One column's rows and then another's, under one set of codes. */
export function joinedCodes<Value>(first: Coded<Value>, second: Coded<Value>): Coded<Value> {
  const known = new Codes<Value>();
  const recoded = ({ values, codes }: Coded<Value>): Uint32Array =>
    codesAt(new Uint32Array(values.map((value) => known.of(value))), codes);
  const codes = new Uint32Array(first.codes.length + second.codes.length);
  codes.set(recoded(first));
  codes.set(recoded(second), first.codes.length);
  return { values: known.values, codes };
}

/** The places of each value's rows, ascending. */
export function placesByValue<Value>({ values, codes }: Coded<Value>): Map<Value, Uint32Array> {
  const order = ascendingOrder(codes);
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

/** Each value's place in text order. */
export const ranksOf: (values: readonly unknown[]) => Uint32Array = memoizeWeakly((values: readonly unknown[]) => {
  const ranks = new Uint32Array(values.length);
  const inOrder = values.map((_, code) => code).sort((a, b) => compareText(values[a] as string, values[b] as string));
  for (const [rank, code] of inOrder.entries()) ranks[code] = rank;
  return ranks;
});
