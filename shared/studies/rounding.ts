import { cents } from '../core/money.ts';

/** A loss that is not known stays NaN. Adding 0 turns −0 into 0. */
export function toCent(amount: number): number {
  return Number.isNaN(amount) ? amount : cents(amount).toNumber() + 0;
}

/** Ten decimals, as ratios are published, so that a fall of exactly the haircut is no breach. */
export function toRate(rate: number): number {
  return Math.round(rate * 1e10) / 1e10 + 0;
}
