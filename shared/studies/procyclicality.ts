import { nth } from '../core/collections.ts';

export const RISE_DAYS = [1, 5, 30] as const;

export interface Procyclicality {
  /** The highest margin over the lowest. */
  readonly peakToTrough: number;
  /** The largest relative rise within each of `RISE_DAYS`. */
  readonly rises: readonly number[];
}

function largestRise(margins: readonly number[], days: number): number {
  let largest = 1;
  for (let day = 1; day < margins.length; day += 1) {
    for (let start = Math.max(0, day - days); start < day; start += 1) {
      largest = Math.max(largest, nth(margins, day) / nth(margins, start));
    }
  }
  return largest - 1;
}

/** Of daily margins, oldest first. Days without margin are passed over, since a rise from nothing has no size. */
export function procyclicality(daily: readonly number[]): Procyclicality | undefined {
  const margins = daily.filter((margin) => margin > 0);
  if (margins.length === 0) return undefined;
  return {
    peakToTrough: margins.reduce((a, b) => Math.max(a, b)) / margins.reduce((a, b) => Math.min(a, b)),
    rises: RISE_DAYS.map((days) => largestRise(margins, days)),
  };
}
