import type { OptionTerms } from './option.ts';
import { optionPrice } from './option-price.ts';

export interface OptionQuote {
  readonly price: number;
  readonly underlying: number;
  readonly years: number;
}

export type ImpliedVolatility =
  | { readonly outcome: 'implied'; readonly volatility: number }
  | { readonly outcome: 'expired' | 'below-bound' | 'above-bound' };

export function impliedVolatility(option: OptionTerms, { price, underlying, years }: OptionQuote): ImpliedVolatility {
  if (years <= 0) return { outcome: 'expired' };
  const excess = (volatility: number): number => optionPrice(option, { underlying, volatility, years }) - price;
  let [low, high] = [0.0001, 10];
  if (excess(low) >= 0) return { outcome: 'below-bound' };
  if (excess(high) <= 0) return { outcome: 'above-bound' };
  while (high - low > 1e-9) {
    const middle = (low + high) / 2;
    if (excess(middle) < 0) low = middle;
    else high = middle;
  }
  return { outcome: 'implied', volatility: (low + high) / 2 };
}
