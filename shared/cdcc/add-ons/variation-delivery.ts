import { type Figure, figure, text } from '../../core/figure.ts';
import { cents, type Money, sum } from '../../core/money.ts';
import { FIGURES } from '../figures.ts';
import { type Column, column, NOMINAL, nonEmpty, plain, SECURITY } from '../tables.ts';

/** A bond that the member holds as fixed-income variation margin. */
export interface Received {
  readonly security: string;
  readonly nominal: number;
  /** With accrued interest, in CAD. */
  readonly value: Money;
  readonly rate: number;
}

export const VALUE: Column = column('value', 'Market value', 'Valeur marchande');

const COLUMNS = [
  SECURITY,
  NOMINAL,
  VALUE,
  column('rate', 'Rate', 'Taux', 'ratio'),
  column('charge', 'Charge', 'Montant exigé'),
];

/** CDCC Risk Manual §1.1.1.2: the cost of buying the securities in, should the member not return them. */
export function variationDeliveryAddOn(received: readonly Received[]): Figure {
  const chargeOn = ({ value, rate }: Received): Money => cents(value.times(rate));
  const rows = received.map((each) => [
    each.security,
    plain(each.nominal),
    each.value.toFixed(2),
    plain(each.rate),
    chargeOn(each).toFixed(2),
  ]);
  return figure(FIGURES.vmDelivery, '', sum(received.map(chargeOn)), {
    formula: text(
      'A rate × the market value of each security received as variation margin.',
      'Un taux × la valeur marchande de chaque titre reçu à titre de marge de variation.',
    ),
    tables: nonEmpty({
      name: 'received-securities',
      title: text('Securities received', 'Titres reçus'),
      columns: COLUMNS,
      rows,
    }),
  });
}
