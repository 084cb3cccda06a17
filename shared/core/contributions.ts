import { nth } from './collections.ts';
import { type Cell, decimalText, sumOfTexts, type Table, type Text, text } from './figure.ts';
import { cents, type Money } from './money.ts';

export interface Contributors {
  readonly name: string;
  readonly title: Text;
  /** The first names the contributor. A last column, `contribution`, is added. */
  readonly columns: Table['columns'];
  readonly amounts: ArrayLike<number>;
  /** Called for the rows shown only. */
  readonly cellsOf: (index: number) => readonly Cell[];
}

/** The places of the `limit` amounts that are furthest from zero, furthest first and ties in order. */
function largest(amounts: ArrayLike<number>, limit: number): number[] {
  const sizeOf = (index: number): number => Math.abs(amounts[index] as number);
  const best = (indices: number[]): number[] => indices.sort((a, b) => sizeOf(b) - sizeOf(a) || a - b).slice(0, limit);
  let indices: number[] = [];
  let bar = 0;
  for (let index = 0; index < amounts.length; index += 1) {
    if (!(sizeOf(index) > bar) || indices.push(index) <= 2 * limit) continue;
    indices = best(indices);
    bar = sizeOf(indices.at(-1) ?? index);
  }
  return best(indices);
}

/** The largest contributions to a figure, then one row for the rest, so that the column adds up to it exactly. */
export function contributionTable(contributors: Contributors, total: Money, limit: number): Table {
  const { name, title, columns, amounts, cellsOf } = contributors;
  const shown = largest(amounts, limit).map((index) => ({ index, amount: decimalText(nth(amounts, index), 'CAD') }));
  const rows = shown.map(({ index, amount }): Cell[] => [...cellsOf(index), amount]);
  const rest = cents(total).minus(sumOfTexts(shown.map(({ amount }) => amount)));
  if (!rest.isZero()) {
    const label = shown.length === limit ? text('All others', 'Tous les autres') : text('Rounding', 'Arrondi');
    rows.push([label, ...columns.slice(1).map(() => ''), rest.toFixed(2)]);
  }
  const contribution = { name: 'contribution', label: text('Contribution', 'Contribution'), unit: 'CAD' } as const;
  return { name, title, columns: [...columns, contribution], rows };
}
