import { normalCdf } from './normal.ts';
import { intrinsicValue, type OptionState, type OptionTerms } from './option.ts';

/** The value without early exercise, whatever the option's style. */
export function blackScholes(option: OptionTerms, { underlying, volatility, years }: OptionState): number {
  if (years <= 0) return intrinsicValue(option, underlying);
  const sign = option.type === 'call' ? 1 : -1;
  const asset = underlying * Math.exp(-option.dividendYield * years);
  const cash = option.strike * Math.exp(-option.rate * years);
  const deviation = volatility * Math.sqrt(years);
  if (deviation === 0 || asset === 0 || cash === 0) return Math.max(0, sign * (asset - cash));
  const d1 = Math.log(asset / cash) / deviation + deviation / 2;
  return Math.max(0, sign * (asset * normalCdf(sign * d1) - cash * normalCdf(sign * (d1 - deviation))));
}
