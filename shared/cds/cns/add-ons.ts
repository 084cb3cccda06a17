import { sumOf } from '../../core/collections.ts';
import type { ValuedPosition } from './ledgers.ts';
import type { MarginTerms } from './risk-model.ts';

/** Intraday prices by security, in its own currency. */
export type Quotes = ReadonlyMap<string, number>;

export function settlementLoss({ markGain }: ValuedPosition): number {
  return -markGain;
}

export function variationLoss({ quantity, risk }: ValuedPosition, quotes: Quotes): number {
  return -quantity * ((quotes.get(risk.security) ?? risk.close) - risk.close) * risk.fx;
}

/** CDS Risk Procedures §9.6: the net loss from mark to close, and from close to quote. A gain on one covers nothing of the other. */
export function markToMarket(
  positions: readonly ValuedPosition[],
  quotes: Quotes,
): { settlement: number; variation: number } {
  return {
    settlement: Math.max(0, sumOf(positions, settlementLoss)),
    variation:
      quotes.size > 0
        ? Math.max(
            0,
            sumOf(positions, (position) => variationLoss(position, quotes)),
          )
        : 0,
  };
}

/** Lets a position of exactly n intervals stay in the n-th despite floating-point noise. */
const NOISE = 1e-12;

/** The margin periods that a close-out takes. */
export function closeOutInterval(
  { quantity, risk }: ValuedPosition,
  { mpor, participation, maxInterval }: MarginTerms,
): number {
  if (!(risk.adv > 0)) return maxInterval;
  return Math.min(maxInterval, Math.ceil((Math.abs(quantity) / (risk.adv * mpor * participation)) * (1 - NOISE)));
}

/** CDS Risk Procedures §9.6: half the spread, and the further move over a close-out longer than the margin period. */
export function marketLiquidityCharge(position: ValuedPosition, terms: MarginTerms): number {
  if (position.treatment === 'wrong-way') return 0;
  const { value, risk } = position;
  const longer = Math.sqrt(closeOutInterval(position, terms) * terms.mpor) - Math.sqrt(terms.mpor);
  return Math.abs(value) * (risk.spread / 2 + terms.concentrationQuantile * risk.sigma * longer);
}

export function wrongWayValue({ treatment, value }: ValuedPosition): number {
  return treatment === 'wrong-way' ? value : 0;
}

/** CDS Risk Procedures §9.6: the net value held in what the family has issued, if it is long. */
export function wrongWayAddOn(positions: readonly ValuedPosition[]): number {
  return Math.max(0, sumOf(positions, wrongWayValue));
}
