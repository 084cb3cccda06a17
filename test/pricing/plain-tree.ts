import { blackScholes } from '../../shared/pricing/black-scholes.ts';

/** The kernel's lattice with every node, for calls as well as puts, one step at a time. */
export function plainTree(option, { underlying, volatility, years }, steps) {
  const dt = years / steps;
  const jump = volatility * Math.sqrt(dt);
  const growth = Math.exp((option.rate - option.dividendYield) * dt) / Math.cosh(jump);
  const [weight, ratio, sign] = [Math.exp(-option.rate * dt) / 2, Math.exp(2 * jump), option.type === 'call' ? 1 : -1];
  const values = new Float64Array(steps);
  for (let step = steps - 1; step >= 0; step -= 1) {
    let price = underlying * growth ** step * Math.exp(-step * jump);
    for (let node = 0; node <= step; node += 1, price *= ratio) {
      const held =
        step === steps - 1
          ? blackScholes(option, { underlying: price, volatility, years: dt })
          : weight * (values[node] + values[node + 1]);
      values[node] = Math.max(held, sign * (price - option.strike));
    }
  }
  return values[0];
}

export const convergedPrice = (option, state) => 2 * plainTree(option, state, 2000) - plainTree(option, state, 1000);
