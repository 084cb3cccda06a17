import { nth } from '../../core/collections.ts';
import { decimalText, fact, type Table, type Text, text, type Workings } from '../../core/figure.ts';
import { type Column, type Contribution, column, LOSS, nonEmpty, plain, SCENARIO } from '../tables.ts';
import type { CommodityMargin, Holding, SpreadAmount } from './margin.ts';
import type { SpanParameters } from './parameters.ts';
import type { ScanScenario } from './risk-array.ts';

export const SPAN_TERMS = {
  active: column('active_scenario', 'Active scenario', 'Scénario actif', 'number'),
  scanningRisk: column('scanning_risk', 'Scanning risk', 'Risque de balayage'),
  charge: column('intra_charge', 'Intra-commodity charge', 'Frais intra-marchandises'),
  credit: column('inter_credit', 'Inter-commodity credit', 'Crédit inter-marchandises'),
  minimum: column('short_option_minimum', 'Short option minimum', 'Minimum pour options vendues'),
} satisfies Record<string, Column>;

const FORMULA = text(
  'The larger of scanning risk + intra-commodity charge − inter-commodity credit, and the short option minimum.',
  'Le plus élevé de : risque de balayage + frais intra-marchandises − crédit inter-marchandises, et minimum pour options vendues.',
);

const SCENARIO_COLUMNS = [
  SCENARIO,
  column('price', 'Price move, in scan ranges', 'Variation du prix, en plages', 'text'),
  column('volatility', 'Volatility move, in scan ranges', 'Variation de la volatilité, en plages', 'text'),
  column('weight', 'Weight', 'Pondération', 'ratio'),
  LOSS,
];

const SPREAD = column('spread', 'Spread', 'Écart', 'text');
const COUNT = column('count', 'Number formed', 'Nombre formé', 'number');

/** Such as +1/3. */
function inRanges(move: number): string {
  const thirds = Math.abs(move * 3);
  const size = Number.isInteger(thirds) && thirds % 3 !== 0 ? `${thirds}/3` : plain(Math.abs(move));
  return move === 0 ? '0' : `${move > 0 ? '+' : '−'}${size}`;
}

function spreadTable(name: string, title: Text, rate: Column, amount: Column, spreads: readonly SpreadAmount[]): Table {
  const rows = spreads.map((each) => [
    each.spread.id,
    plain(each.count),
    decimalText(each.rate, rate.unit === 'CAD' ? 'CAD' : 'ratio'),
    decimalText(each.amount, 'CAD'),
  ]);
  return { name, title, columns: [SPREAD, COUNT, rate, amount], rows };
}

/** Each position's loss in the active scenario, then the spreads; or its minimum, where that sets the margin. */
export function spanContributions(margin: CommodityMargin, { riskArrays }: SpanParameters): Contribution[] {
  const { holdings, active, scanningRisk, charge, credit, minimum, commodity } = margin;
  const each = (amountOf: (holding: Holding) => number): Contribution[] =>
    holdings.map((holding) => ({ label: holding.id, quantity: holding.quantity, amount: amountOf(holding) }));
  if (minimum > scanningRisk + charge - credit) return each((holding) => holding.minimum);
  const spreads = ({ label }: Column, amount: number): Contribution[] =>
    amount === 0 ? [] : [{ label: text(`${label.en}, ${commodity}`, `${label.fr}, ${commodity}`), amount }];
  return [
    ...(scanningRisk > 0 ? each(({ row, quantity }) => quantity * riskArrays.at(row, active)) : []),
    ...spreads(SPAN_TERMS.charge, charge),
    ...spreads(SPAN_TERMS.credit, -credit),
  ];
}

export function spanWorkings(margin: CommodityMargin, scenarios: readonly ScanScenario[]): Workings {
  const rows = scenarios.map(({ price, volatility, weight }, index) => [
    String(index + 1),
    inRanges(price),
    inRanges(volatility),
    plain(weight),
    decimalText(nth(margin.sums, index), 'CAD'),
  ]);
  const [intra, inter] = [
    text('Intra-commodity spreads formed', 'Écarts intra-marchandises formés'),
    text('Inter-commodity spreads formed', 'Écarts inter-marchandises formés'),
  ];
  return {
    formula: FORMULA,
    inputs: [
      fact(SPAN_TERMS.active.label, margin.active + 1, 'number'),
      ...(['scanningRisk', 'charge', 'credit', 'minimum'] as const).map((term) =>
        fact(SPAN_TERMS[term].label, margin[term]),
      ),
    ],
    tables: nonEmpty(
      { name: 'scan-scenarios', title: text('Risk scenarios', 'Scénarios de risque'), columns: SCENARIO_COLUMNS, rows },
      spreadTable(
        'intra-spreads',
        intra,
        column('rate', 'Charge for one', 'Frais unitaires'),
        SPAN_TERMS.charge,
        margin.intra,
      ),
      spreadTable(
        'inter-spreads',
        inter,
        column('rate', 'Credit rate', 'Taux de crédit', 'ratio'),
        SPAN_TERMS.credit,
        margin.inter,
      ),
    ),
  };
}
