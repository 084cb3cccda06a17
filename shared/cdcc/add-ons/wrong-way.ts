import { sumOf } from '../../core/collections.ts';
import { decimalText, type Figure, figure, text } from '../../core/figure.ts';
import { atLeastZero, cents, sum } from '../../core/money.ts';
import { FIGURES } from '../figures.ts';
import { ACCOUNT, column, nonEmpty } from '../tables.ts';
import type { Exposure } from '../valuation/contracts.ts';
import type { ValuedAccount } from '../valued-account.ts';

const COLUMNS = [
  ACCOUNT,
  column('options', 'Options', 'Options'),
  column('share_futures', 'Share futures', 'Contrats à terme sur actions'),
  column('unsettled', 'Unsettled items', 'Éléments non réglés'),
  column('charge', 'Charge', 'Montant exigé'),
];

/** What the account loses on each product if the family's own shares become worthless. */
function exposures(account: ValuedAccount, family: string): number[] {
  const isOwn = ({ security }: Pick<Exposure, 'security'>): boolean => security?.issuer_family === family;
  const contracts = account.priced.filter(isOwn);
  const lossOn = ({ quantity, valued: { row, price, unit } }: (typeof contracts)[number]): number =>
    quantity * unit * (row.type === 'put' ? price - (row.strike ?? Number.NaN) : price);
  return [
    sumOf(
      contracts.filter(({ valued }) => valued.option),
      lossOn,
    ),
    sumOf(
      contracts.filter(({ valued }) => !valued.option),
      lossOn,
    ),
    sumOf(
      account.shares.filter(({ valued }) => isOwn(valued)),
      ({ quantity, valued }) => quantity * valued.unit * valued.level,
    ),
  ];
}

/** CDCC Risk Manual §1.1.1.2: netted per account and product, each floored at zero. */
export function wrongWayAddOn(accounts: readonly ValuedAccount[], family: string): Figure {
  const exposed = accounts
    .map((each) => ({ id: each.account.id, amounts: exposures(each, family) }))
    .filter(({ amounts }) => amounts.some((amount) => amount !== 0))
    .map((each) => ({ ...each, charge: sum(each.amounts.map((amount) => atLeastZero(cents(amount)))) }));
  const rows = exposed.map(({ id, amounts, charge }) => [
    id,
    ...amounts.map((amount) => decimalText(amount, 'CAD')),
    charge.toFixed(2),
  ]);
  return figure(FIGURES.wwr, '', sum(exposed.map(({ charge }) => charge)), {
    formula: text(
      'The loss if securities of the member or its affiliates became worthless, per account and product, each at least zero.',
      'La perte si les titres du membre ou de ses sociétés affiliées perdaient toute valeur, par compte et par produit, chacune d’au moins zéro.',
    ),
    tables: nonEmpty({
      name: 'wrong-way',
      title: text('Exposure to own securities', 'Exposition à ses propres titres'),
      columns: COLUMNS,
      rows,
    }),
  });
}
