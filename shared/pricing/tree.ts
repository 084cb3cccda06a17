import { blackScholes } from './black-scholes.ts';
import type { OptionState, OptionTerms } from './option.ts';

const STEPS = 160;

function rollBack(option: OptionTerms, { underlying, volatility, years }: OptionState, steps: number): number {
  const dt = years / steps;
  const jump = volatility * Math.sqrt(dt);
  const growth = Math.exp((option.rate - option.dividendYield) * dt) / Math.cosh(jump);
  const half = Math.exp(-option.rate * dt) / 2;
  const ratio = Math.exp(2 * jump);
  const sign = option.type === 'call' ? 1 : -1;
  const values = new Float64Array(steps);
  for (let step = steps - 1; step >= 0; step -= 1) {
    let price = underlying * growth ** step * Math.exp(-step * jump);
    for (let node = 0; node <= step; node += 1, price *= ratio) {
      const held =
        step === steps - 1
          ? blackScholes(option, { underlying: price, volatility, years: dt })
          : half * ((values[node] as number) + (values[node + 1] as number));
      values[node] = Math.max(held, sign * (price - option.strike));
    }
  }
  return values[0] as number;
}

/** A binomial tree with a Black-Scholes last step and Richardson extrapolation. */
export function treePrice(option: OptionTerms, state: OptionState): number {
  return 2 * rollBack(option, state, STEPS) - rollBack(option, state, STEPS / 2);
}
