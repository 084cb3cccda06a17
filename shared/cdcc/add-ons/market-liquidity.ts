import { Codes } from '../../book/coded.ts';
import type { Surcharge } from '../../book/tables/cdcc.ts';
import type { Bond } from '../../book/tables/reference.ts';
import { groupBy, sortedByKey, sumOf } from '../../core/collections.ts';
import { decimalText, type Figure, figure, text } from '../../core/figure.ts';
import { cents, type Money, money, sum } from '../../core/money.ts';
import { totalMargin } from '../base-margin.ts';
import { FIGURES } from '../figures.ts';
import { column, GROUP, MARGIN, nonEmpty, plain } from '../tables.ts';
import type { ValuedAccount } from '../valued-account.ts';

interface HeldGroup {
  readonly group: string;
  readonly size: number;
  readonly margins: readonly { readonly margin: Money }[];
}

const COLUMNS = [
  GROUP,
  column('size', 'Size', 'Taille', 'number'),
  column('threshold', 'Threshold', 'Seuil', 'number'),
  column('per_unit', 'Per unit', 'Par unité', 'number'),
  MARGIN,
  column('share_of_margin', 'Share of margin', 'Part de la marge', 'ratio'),
  column('surcharge', 'Surcharge', 'Supplément'),
];

type Margins = ReadonlyMap<string, readonly { readonly margin: Money }[]>;

/** `row` is a small number for the instrument. */
interface Position {
  readonly row: number;
  readonly quantity: number;
}

/** An instrument's quantity is net across accounts. */
function heldGroups<Held extends Position>(
  held: readonly Held[],
  groupOf: (position: Held) => string,
  margins: Margins,
): HeldGroup[] {
  const nets = new Float64Array(1 + held.reduce((last, { row }) => Math.max(last, row), 0));
  for (const { row, quantity } of held) (nets[row] as number) += quantity;
  const groups = new Map<string, { size: number }>();
  for (const position of held) {
    const group = groups.get(groupOf(position));
    const size = Math.abs(nets[position.row] as number);
    if (group) group.size += size;
    else groups.set(groupOf(position), { size });
    nets[position.row] = 0;
  }
  return sortedByKey(groups).map(([group, { size }]) => ({ group, size, margins: margins.get(group) ?? [] }));
}

function commodityGroups(accounts: readonly ValuedAccount[]): HeldGroup[] {
  const margins = accounts.flatMap(({ commodities }) => commodities);
  return heldGroups(
    accounts.flatMap(({ contracts }) => contracts),
    ({ commodity }) => commodity,
    groupBy(margins, ({ commodity }) => commodity),
  );
}

function curveGroups(accounts: readonly ValuedAccount[]): HeldGroup[] {
  const bonds = new Codes<Bond>();
  const held = accounts
    .flatMap(({ trades }) => trades)
    .map(({ bond, legs }) => ({ row: bonds.of(bond.row), quantity: sumOf(legs, ({ nominal }) => nominal), bond }));
  const margins = accounts.flatMap(({ riskGroups }) => riskGroups);
  return heldGroups(
    held,
    ({ bond }) => bond.row.curve ?? '',
    groupBy(margins, ({ curve }) => curve),
  );
}

/** CDCC Risk Manual §1.1.1.2: per group, the surcharge of the highest threshold that the member's net size passes. */
export function marketLiquidityAddOn(
  accounts: readonly ValuedAccount[],
  surchargesOf: (group: string) => readonly Surcharge[],
): Figure {
  const charged = [...commodityGroups(accounts), ...curveGroups(accounts)].flatMap(({ group, size, margins }) => {
    const [row] = surchargesOf(group)
      .filter(({ threshold }) => threshold < size)
      .sort((a, b) => b.threshold - a.threshold);
    if (!row) return [];
    const margin = totalMargin(margins);
    const { threshold, per_unit: perUnit = 0, share_of_margin: share = 0 } = row;
    const amount = cents(money(perUnit).times(size).plus(margin.times(share)));
    const cells = [
      group,
      plain(size),
      plain(threshold),
      decimalText(perUnit, 'number'),
      margin.toFixed(2),
      plain(share),
      amount.toFixed(2),
    ];
    return [{ amount, cells }];
  });
  return figure(FIGURES.mlr, '', sum(charged.map(({ amount }) => amount)), {
    formula: text(
      'For each group whose size, net across accounts, is above a threshold: per unit × size + share × the margin in that group.',
      'Pour chaque groupe dont la taille, nette de tous les comptes, dépasse un seuil : montant unitaire × taille + part × marge du groupe.',
    ),
    tables: nonEmpty({
      name: 'surcharges',
      title: text('Surcharges', 'Suppléments'),
      columns: COLUMNS,
      rows: charged.map(({ cells }) => cells),
    }),
  });
}
