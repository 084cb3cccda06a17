import { present } from '../../core/collections.ts';
import { daysBetween } from '../../core/dates.ts';
import { type FigureKind, figureKind, text } from '../../core/figure.ts';
import { DAYS_PER_YEAR, zeroRate } from '../../pricing/curve.ts';
import type { Checks } from '../checked.ts';
import { type Component, type MarkedTrade, repoRateRequirement } from '../fixed-income/variation.ts';
import type { Valuation } from '../valuation/valuation.ts';

function kind(name: string, en: string, fr: string): FigureKind {
  return figureKind(name, text(en, fr), 'CDCC Risk Manual (2014), MTM Repo Rate Valuation');
}

const MARK_TO_MARKET = kind(
  'repo_mtm',
  'Repo rate mark-to-market, settled in cash',
  'Évaluation du taux de rachat à la valeur du marché, réglée en espèces',
);
const OPPORTUNITY_COST = kind('repo_ocf', 'Opportunity cost of funds', 'Coût de renonciation des fonds');

/** All that a repo has paid by a date. The book has no trade dates, so payments begin on its start date. */
function paidBy(marked: MarkedTrade): number {
  return (marked.trade.start_date ?? '') > marked.date ? 0 : repoRateRequirement(marked);
}

/** The day's MtM payment, and overnight interest to whoever paid the earlier ones. Positive is owed. */
export function repoPayments({ sources, market }: Valuation, checks: Checks): Component[] {
  const before = sources.history.cutoff;
  const days = sources.slot === 'eod' ? 2 : 1;
  const paidBefore = (marked: MarkedTrade): { paid: number; overnight: number } => {
    if (!marked.floating) return { paid: 0, overnight: 0 };
    const floating = present(checks.need(market.curves(market.floatingCurve(), days)).curves.at(-days), 'a curve');
    return { paid: paidBy({ ...marked, date: before, floating }), overnight: zeroRate(floating, 1 / DAYS_PER_YEAR) };
  };
  const opportunityCost = (marked: MarkedTrade): number => {
    const { paid, overnight } = paidBefore(marked);
    return (-paid * overnight * daysBetween(before, sources.date)) / DAYS_PER_YEAR;
  };
  return [
    { kind: MARK_TO_MARKET, owed: (marked): number => paidBy(marked) - paidBefore(marked).paid },
    { kind: OPPORTUNITY_COST, owed: opportunityCost },
  ];
}
