import type { Calendar } from '../core/calendar.ts';
import { groupBy, memoize } from '../core/collections.ts';
import type { IsoDate } from '../core/dates.ts';
import { type Observation, type Omission, periodOf, type TestedDay } from './evidence.ts';
import type { Hindsight } from './hindsight.ts';
import { toRate } from './rounding.ts';

export interface Haircut {
  readonly security: string;
  readonly rate: number;
  readonly holdingDays: number;
  /** Whether the rate has to cover the exchange rate too. */
  readonly coversUsd: boolean;
}

/**
 * Each haircut against the fall in the security's value over its holding period, if that has ended by `through`.
 * A haircut of 100% cannot be breached, and a security that has not traded since shows no loss: neither is counted.
 */
export function haircutDay(
  { date, through }: { readonly date: IsoDate; readonly through: IsoDate },
  haircuts: readonly Haircut[],
  hindsight: Hindsight,
  tsx: Calendar,
): TestedDay {
  const periodFor = memoize((days: number) => periodOf(date, tsx.previous(date), days, tsx));
  const ended = haircuts.filter(({ holdingDays }) => periodFor(holdingDays).to <= through);
  const leftOut: Omission[] = [];
  const trials = [...groupBy(ended, ({ holdingDays }) => periodFor(holdingDays))].map(([period, own]) => {
    const observations: Observation[] = [];
    for (const { security, rate, coversUsd } of own) {
      const move = hindsight.move({ security, currency: coversUsd ? 'USD' : 'CAD' }, period);
      if (rate >= 1) leftOut.push([security, 'no-collateral-value']);
      else if (Number.isNaN(move)) leftOut.push([security, 'no-price']);
      else if (!hindsight.isPricedSince(security, period.to)) leftOut.push([security, 'no-later-price']);
      else observations.push([security, rate, toRate(-move)]);
    }
    return { period, observations };
  });
  return { date, trials, leftOut };
}
