import { sumOf } from '../../core/collections.ts';
import { type Figure, figure, type Text, text } from '../../core/figure.ts';
import { cents, type Money, max, money, sum, ZERO } from '../../core/money.ts';
import type { Rules } from '../../rulebook/rulebook.ts';
import { FIGURES } from '../figures.ts';
import { column, LOSS, MARGIN } from '../tables.ts';
import type { OpenTrade, ValuedAccount } from '../valued-account.ts';

const COLUMNS = [
  column('product', 'Product', 'Produit', 'text'),
  LOSS,
  MARGIN,
  column('threshold', 'Threshold', 'Seuil'),
  column('charge', 'Charge', 'Montant exigé'),
];

function lossSinceMark({ trade, legs, bond }: OpenTrade): number {
  return -sumOf(legs, ({ nominal }) => nominal) * bond.unit * (bond.clean - trade.mark_price);
}

/** CDCC Risk Manual §1.1.1.2: a loss since the last mark is charged in full once it passes both thresholds. */
export function intradayVariationAddOn(accounts: readonly ValuedAccount[], futuresVm: Money, rules: Rules): Figure {
  const test = (product: Text, loss: Money, margin: Money): { charge: Money; cells: (Text | string)[] } => {
    const threshold = max(margin.times(rules.get('cdcc.intradayShare')), money(rules.get('cdcc.intradayFloor')));
    const charge = loss.gt(threshold) ? loss : ZERO;
    return { charge, cells: [product, ...[loss, margin, threshold, charge].map((amount) => amount.toFixed(2))] };
  };
  const tests = [
    test(text('Futures', 'Contrats à terme'), futuresVm, sum(accounts.map(({ spanIm }) => spanIm))),
    test(
      FIGURES.fixedIncomeIm.label,
      sum(accounts.map(({ trades }) => cents(sumOf(trades, lossSinceMark)))),
      sum(accounts.map(({ fixedIncomeIm }) => fixedIncomeIm)),
    ),
  ];
  const title = text('Losses since the last mark', 'Pertes depuis la dernière évaluation');
  return figure(FIGURES.intradayVm, '', sum(tests.map(({ charge }) => charge)), {
    formula: text(
      'The whole loss since the last mark, where it is above both a share of the product’s base margin and the floor.',
      'La totalité de la perte depuis la dernière évaluation, si elle dépasse à la fois une part de la marge de base du produit et le plancher.',
    ),
    tables: [{ name: 'intraday-losses', title, columns: COLUMNS, rows: tests.map(({ cells }) => cells) }],
  });
}
