import { groupBy, sumOf } from '../../core/collections.ts';
import { amountOf, decimalText, type Figure, fact, figure, type Table, text } from '../../core/figure.ts';
import { atLeastZero, cents, type Money, max, sum, ZERO } from '../../core/money.ts';
import { BASE_IM, LIQUIDITY_EXPOSURE, MTM_ADDON, RESIDUAL_LOSS } from './figures.ts';
import type { Ledger, ValuedPosition } from './ledgers.ts';
import type { ParticipantMargin } from './margin.ts';

/** A stress scenario's relative move for each security, by `SecurityRisk.index`. */
export interface Shocks {
  readonly name: string;
  readonly moves: Float64Array;
}

export interface Exposure {
  readonly participant: string;
  readonly family: string;
  readonly ledgers: readonly Ledger[];
  readonly margin: ParticipantMargin;
}

export interface DailyRisk {
  /** The family's worst, unless no scenario leaves it a residual. */
  readonly scenario: string | undefined;
  readonly figures: readonly Figure[];
}

/** A participant's positions, ledger by ledger. */
type Held = readonly (readonly ValuedPosition[])[];

function acrossLedgers(ledgers: Held, amountOf: (positions: readonly ValuedPosition[]) => number): Money {
  return cents(sumOf(ledgers, amountOf));
}

/** CDS Risk Procedures §9.3: wrong-way positions are left out, being fully collateralized. */
function stressLoss(ledgers: Held, { moves }: Shocks): Money {
  return acrossLedgers(ledgers, (positions) => {
    let loss = 0;
    for (const { treatment, value, risk } of positions) {
      if (treatment !== 'wrong-way') loss -= value * (moves[risk.index] ?? Number.NaN);
    }
    return loss;
  });
}

/** CDS Risk Procedures §9.4: what CDS would have to pay for the long positions, and the losses on top. */
function liquidityExposure(ledgers: Held, margin: ParticipantMargin, losses: readonly Money[]): Figure {
  const longs = acrossLedgers(ledgers, (positions) => sumOf(positions, ({ value }) => Math.max(0, value)));
  const [marks, worst] = [amountOf(margin.mtmAddOn), max(ZERO, ...losses)];
  return figure(LIQUIDITY_EXPOSURE, '', sum([longs, marks, worst]), {
    formula: text('The sum of these three', 'La somme de ces trois montants'),
    inputs: [
      fact(text('Value of long positions', 'Valeur des positions acheteur'), longs),
      fact(MTM_ADDON.label, marks),
      fact(text('Largest stress loss', 'Plus grande perte de crise'), worst),
    ],
  });
}

function lossTable(scenarios: readonly Shocks[], losses: readonly Money[]): Table {
  return {
    name: 'stress-losses',
    title: text('Loss by stress scenario', 'Perte par scénario de crise'),
    columns: [
      { name: 'scenario', label: text('Scenario', 'Scénario'), unit: 'text' },
      { name: 'loss', label: text('Loss', 'Perte'), unit: 'CAD' },
    ],
    rows: scenarios.map(({ name }, at) => [name, decimalText(losses[at] ?? ZERO, 'CAD')]),
  };
}

/** One affiliate's surplus never covers another's loss. Ties go to the first scenario. */
function familyRisk(members: readonly Exposure[], scenarios: readonly Shocks[]): [string, DailyRisk][] {
  const stressed = members.map((member) => {
    const held = member.ledgers.map((ledger) => ledger.positions());
    const losses = scenarios.map((shocks) => stressLoss(held, shocks));
    const residuals = losses.map((loss) => atLeastZero(loss.minus(member.margin.baseIm.value)));
    return { member, losses, residuals, liquidity: liquidityExposure(held, member.margin, losses) };
  });
  const totals = scenarios.map((_, at) => sum(stressed.map(({ residuals }) => residuals[at] ?? ZERO)));
  const most = max(ZERO, ...totals);
  const worst = totals.findIndex((total) => total.gt(0) && total.eq(most));
  const scenario = scenarios[worst]?.name;
  return stressed.map(({ member, losses, residuals, liquidity }) => {
    const residual = figure(RESIDUAL_LOSS, '', residuals[worst] ?? ZERO, {
      formula: text(
        "The loss less base margin, at least zero, in the family's worst scenario",
        'La perte moins la marge de base, au moins zéro, dans le pire scénario de la famille',
      ),
      inputs: [
        ...(scenario && residuals[worst]?.gt(0)
          ? [{ label: text('Scenario', 'Scénario'), unit: 'text', value: scenario } as const]
          : []),
        fact(BASE_IM.label, amountOf(member.margin.baseIm)),
      ],
      tables: scenarios.length > 0 ? [lossTable(scenarios, losses)] : [],
    });
    return [member.participant, { scenario, figures: [residual, liquidity] }];
  });
}

/** The figures that size the Default Fund and the Supplemental Liquidity Fund. */
export function dailyRiskOf(exposures: readonly Exposure[], scenarios: readonly Shocks[]): Map<string, DailyRisk> {
  return new Map(
    [...groupBy(exposures, ({ family }) => family).values()].flatMap((members) => familyRisk(members, scenarios)),
  );
}
