import { nth } from '../core/collections.ts';
import type { CashFlows } from './bond.ts';
import { type Curve, DAYS_PER_YEAR, zeroRate } from './curve.ts';

/** Σ cash flow × e^(−z(t) t): the price per 100 with accrued interest. */
export function priceOnCurve({ days, amounts }: CashFlows, curve: Curve): number {
  return days.reduce((price, day, index) => {
    const years = day / DAYS_PER_YEAR;
    return price + nth(amounts, index) * Math.exp(-zeroRate(curve, years) * years);
  }, 0);
}

/** Full revaluation: for each bond, its price on each curve. A curve is its zero rates at `tenors`. */
export function pricesOnCurves(
  bonds: readonly CashFlows[],
  tenors: ArrayLike<number>,
  curves: readonly ArrayLike<number>[],
): Float64Array[] {
  return bonds.map((flows) => Float64Array.from(curves, (rates) => priceOnCurve(flows, { tenors, rates })));
}
