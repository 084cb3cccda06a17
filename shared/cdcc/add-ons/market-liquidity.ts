import type { Surcharge } from '../../book/tables/cdcc.ts';
import { groupBy, sortedByKey } from '../../core/collections.ts';
import { decimalText, type Figure, figure, text } from '../../core/figure.ts';
import { cents, type Money, money, sum } from '../../core/money.ts';
import { totalMargin } from '../base-margin.ts';
import { FIGURES } from '../figures.ts';
import { sumOf } from '../sums.ts';
import { column, GROUP, MARGIN, nonEmpty, plain } from '../tables.ts';
import type { ValuedAccount } from '../valued-account.ts';

interface Position {
  readonly group: string;
  readonly id: string;
  readonly quantity: number;
}

interface HeldGroup {
  readonly group: string;
  readonly size: number;
  readonly margin: Money;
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

function heldGroups(
  positions: readonly Position[],
  margins: ReadonlyMap<string, readonly { margin: Money }[]>,
): HeldGroup[] {
  return sortedByKey(groupBy(positions, ({ group }) => group)).map(([group, held]) => ({
    group,
    size: sumOf([...groupBy(held, ({ id }) => id).values()], (same) =>
      Math.abs(sumOf(same, ({ quantity }) => quantity)),
    ),
    margin: totalMargin(margins.get(group) ?? []),
  }));
}

function commodityGroups(accounts: readonly ValuedAccount[]): HeldGroup[] {
  const positions = accounts.flatMap(({ contracts }) =>
    contracts.map(({ risk, quantity }) => ({ group: risk.commodity, id: risk.id, quantity })),
  );
  const margins = accounts.flatMap(({ commodities }) => commodities);
  return heldGroups(
    positions,
    groupBy(margins, ({ commodity }) => commodity),
  );
}

function curveGroups(accounts: readonly ValuedAccount[]): HeldGroup[] {
  const positions = accounts.flatMap(({ trades }) =>
    trades.map(({ bond: { row }, legs }) => ({
      group: row.curve ?? '',
      id: row.security,
      quantity: sumOf(legs, ({ nominal }) => nominal),
    })),
  );
  const margins = accounts.flatMap(({ riskGroups }) => riskGroups);
  return heldGroups(
    positions,
    groupBy(margins, ({ curve }) => curve),
  );
}

/** CDCC Risk Manual §1.1.1.2: per group, the surcharge of the highest threshold that the member's net size passes. */
export function marketLiquidityAddOn(
  accounts: readonly ValuedAccount[],
  surchargesOf: (group: string) => readonly Surcharge[],
): Figure {
  const charged = [...commodityGroups(accounts), ...curveGroups(accounts)].flatMap(({ group, size, margin }) => {
    const [row] = surchargesOf(group)
      .filter(({ threshold }) => threshold < size)
      .sort((a, b) => b.threshold - a.threshold);
    if (!row) return [];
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
