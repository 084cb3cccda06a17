import { interpolate } from './interpolation.ts';

export const DAYS_PER_YEAR = 365;

export interface Curve {
  /** Years, ascending. */
  readonly tenors: ArrayLike<number>;
  /** Continuously compounded zero rates. */
  readonly rates: ArrayLike<number>;
}

/** Linear in the zero rate, flat outside the tenors. */
export function zeroRate({ tenors, rates }: Curve, years: number): number {
  return interpolate(tenors, rates, years);
}

/** The curve's zero rates at other tenors. */
export function ratesAt(curve: Curve, tenors: ArrayLike<number>): Float64Array {
  return Float64Array.from(tenors).map((years) => zeroRate(curve, years));
}
