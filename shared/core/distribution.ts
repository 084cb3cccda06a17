import { nth } from './collections.ts';
import type { IsoDate } from './dates.ts';
import { type Distribution, decimalText } from './figure.ts';

const BINS = 40;

export function distributionOf(losses: Float64Array, cutoff: number, cutoffDate?: IsoDate): Distribution {
  let from = nth(losses, 0);
  let to = from;
  for (let scenario = 0; scenario < losses.length; scenario += 1) {
    const loss = losses[scenario] as number;
    if (loss < from) from = loss;
    if (loss > to) to = loss;
  }
  const counts = new Array<number>(BINS).fill(0);
  for (let scenario = 0; scenario < losses.length; scenario += 1) {
    const loss = losses[scenario] as number;
    const bin = to > from ? Math.min(BINS - 1, Math.floor(((loss - from) / (to - from)) * BINS)) : 0;
    counts[bin] = (counts[bin] as number) + 1;
  }
  const rounded = (amount: number): number => Number(decimalText(amount, 'CAD'));
  return { from: rounded(from), to: rounded(to), counts, cutoff: rounded(cutoff), ...(cutoffDate && { cutoffDate }) };
}
