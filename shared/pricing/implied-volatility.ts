import { blackScholes, vega } from './black-scholes.ts';
import { mayExerciseEarly, type OptionModel, type OptionTerms } from './option.ts';
import { optionPrice } from './option-price.ts';
import { positiveRoot } from './root.ts';

export interface OptionQuote {
  readonly price: number;
  readonly underlying: number;
  readonly years: number;
}

/** A price on a bound counts as outside it: many volatilities, or none, would give it. */
export type ImpliedVolatility =
  | { readonly outcome: 'implied'; readonly volatility: number }
  | { readonly outcome: 'expired' | 'below-bound' | 'above-bound' };

/** The search ends at this σ√T, where a European option is within a millionth of its upper bound. */
const MAX_DEVIATION = 10;
/** Of the underlying's price: what subtracting two quotes leaves in binary. */
const ROUNDING = 1e-12;
const FORMULA_TOLERANCE = 1e-11;
const TREE_TOLERANCE = 1e-6;

/** The volatility at which `model` gives the quoted price, or the reason why there is none. */
export function impliedVolatility(
  option: OptionTerms,
  { price, underlying, years }: OptionQuote,
  model: OptionModel = optionPrice,
): ImpliedVolatility {
  if (Number.isNaN(price)) throw new RangeError(`the price of a ${option.type} at ${option.strike} is not a number`);
  if (years <= 0) return { outcome: 'expired' };
  if (price <= model(option, { underlying, volatility: 0, years }) + ROUNDING * underlying) {
    return { outcome: 'below-bound' };
  }
  const limit = MAX_DEVIATION / Math.sqrt(years);
  const search = (pricer: OptionModel, start: number, tolerance: number): number | undefined =>
    positiveRoot({
      excess: (volatility) => pricer(option, { underlying, volatility, years }) - price,
      slope: (volatility) => vega(option, { underlying, volatility, years }),
      start,
      limit,
      tolerance,
    });
  // The European answer is nearly free, and close enough to leave the tree only three or four prices to work out.
  const european = search(blackScholes, Math.min(0.3, limit), FORMULA_TOLERANCE);
  const volatility = mayExerciseEarly(option) ? search(model, european ?? limit, TREE_TOLERANCE) : european;
  return volatility === undefined ? { outcome: 'above-bound' } : { outcome: 'implied', volatility };
}
