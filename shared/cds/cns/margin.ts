import { present, sumOf } from '../../core/collections.ts';
import { type Figure, type FigureKind, figure, total } from '../../core/figure.ts';
import { marketLiquidityCharge, markToMarket, type Quotes, wrongWayAddOn } from './add-ons.ts';
import { type BaseMargin, baseMargins, flatRateMargin } from './base-margin.ts';
import {
  BASE_IM,
  CCB,
  DIVERSIFIED_IM,
  FLAT_RATE_IM,
  HVAR,
  MLR_ADDON,
  MTM_ADDON,
  REQUIREMENT,
  WWR_ADDON,
} from './figures.ts';
import type { Ledger } from './ledgers.ts';
import type { RiskModel } from './risk-model.ts';
import { workingsOf } from './workings.ts';

export interface ParticipantMargin {
  readonly baseIm: Figure;
  readonly mtmAddOn: Figure;
  /** The requirement's tree first, then the other totals. */
  readonly figures: readonly Figure[];
}

type LedgerFigures = Record<
  'hvar' | 'ccb' | 'diversified' | 'flatRate' | 'base' | 'mtm' | 'mlr' | 'wwr' | 'requirement',
  Figure
>;

/** CDS Risk Procedures §9.2: base margin and three add-ons, per ledger. */
function ledgerFigures(
  { ledger, positions: positionsOf }: Ledger,
  margin: BaseMargin,
  model: RiskModel,
  quotes: Quotes,
  detail: number,
): LedgerFigures {
  const positions = positionsOf();
  const marks = markToMarket(positions, quotes);
  const amounts = {
    flatRate: sumOf(positions, flatRateMargin),
    mlr: sumOf(positions, (position) => marketLiquidityCharge(position, model.terms)),
    wwr: wrongWayAddOn(positions),
  };
  const why = detail > 0 ? workingsOf({ positions, margin, marks, ...amounts, model, quotes, detail }) : undefined;
  const diversified = figure(DIVERSIFIED_IM, ledger, margin.diversified, why?.diversified);
  const flatRate = figure(FLAT_RATE_IM, ledger, amounts.flatRate, why?.flatRate);
  const base = total(BASE_IM, ledger, [diversified, flatRate]);
  const mtm = figure(MTM_ADDON, ledger, marks.settlement + marks.variation, why?.mtm);
  const mlr = figure(MLR_ADDON, ledger, amounts.mlr, why?.mlr);
  const wwr = figure(WWR_ADDON, ledger, amounts.wwr, why?.wwr);
  const whole = total(REQUIREMENT, ledger, [base, mtm, mlr, wwr]);
  const requirement = why ? { ...whole, workings: why.requirement(whole) } : whole;
  const [hvar, ccb] = [
    figure(HVAR, ledger, margin.hvar.loss, why?.hvar),
    figure(CCB, ledger, margin.ccb.loss, why?.ccb),
  ];
  return { hvar, ccb, diversified, flatRate, base, mtm, mlr, wwr, requirement };
}

function summed(ledgers: readonly LedgerFigures[]): ParticipantMargin {
  const across = (kind: FigureKind, part: keyof LedgerFigures): Figure =>
    total(
      kind,
      '',
      ledgers.map((ledger) => ledger[part]),
    );
  // These are parts of the requirement's tree already, where their workings stand once.
  const again = (kind: FigureKind, part: keyof LedgerFigures): Figure => {
    const { parts = [], ...whole } = across(kind, part);
    return { ...whole, parts: parts.map(({ parts: _parts, workings: _workings, ...bare }) => bare) };
  };
  const [baseIm, mtmAddOn] = [again(BASE_IM, 'base'), again(MTM_ADDON, 'mtm')];
  const addOns = [mtmAddOn, again(MLR_ADDON, 'mlr'), again(WWR_ADDON, 'wwr')];
  const figures = [
    across(REQUIREMENT, 'requirement'),
    baseIm,
    ...addOns,
    across(HVAR, 'hvar'),
    across(CCB, 'ccb'),
    again(FLAT_RATE_IM, 'flatRate'),
  ];
  return { baseIm, mtmAddOn, figures };
}

/** Each participant's margin. Figures list their `detail` largest contributors; with 0 they have no workings. */
export function marginsOf(
  books: ReadonlyMap<string, readonly Ledger[]>,
  model: RiskModel,
  quotes: Quotes,
  detail: number,
): Map<string, ParticipantMargin> {
  const margins = baseMargins([...books.values()].flat(), model);
  const figuresOf = (ledger: Ledger): LedgerFigures =>
    ledgerFigures(ledger, present(margins.get(ledger), ledger.ledger), model, quotes, detail);
  return new Map([...books].map(([participant, ledgers]) => [participant, summed(ledgers.map(figuresOf))]));
}
