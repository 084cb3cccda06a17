import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { baroneAdesiWhaley } from '../../shared/pricing/barone-adesi-whaley.ts';
import { impliedVolatility } from '../../shared/pricing/implied-volatility.ts';
import { optionPrice } from '../../shared/pricing/option-price.ts';
import { anyOption, anyState, between, terms } from './options.ts';

test.each([
  [
    'a European call',
    { type: 'call', style: 'european', strike: 65, rate: 0.08 },
    [2.1334, 60, 0.25],
    optionPrice,
    0.3,
  ],
  ['an American put', { rate: 0.1, dividendYield: 0.1 }, [6.7667, 100, 182 / 365], optionPrice, 0.25],
  ['an approximated put', { rate: 0.1, dividendYield: 0.1 }, [12.4419, 90, 0.5], baroneAdesiWhaley, 0.25],
])(
  'the published price of %s gives back its volatility',
  (_, option, [price, underlying, years], model, volatility) => {
    expect(impliedVolatility(terms(option), { price, underlying, years }, model)).toEqual({
      outcome: 'implied',
      volatility: expect.closeTo(volatility, 3),
    });
  },
);

test.each([
  ['on expiry day', {}, { years: 0 }, 'expired'],
  ['of nothing', { strike: 50 }, { price: 0 }, 'below-bound'],
  ['below zero', {}, { price: -1 }, 'below-bound'],
  ['under the exercise value', { strike: 120 }, { price: 19.5 }, 'below-bound'],
  // 100.1 − 100 is 0.09999999999999432 in binary.
  ['at the exercise value', { strike: 100.1 }, { price: 0.1 }, 'below-bound'],
  // 100 − 80 e^(−0.02) = 21.58
  ['under the discounted forward', { type: 'call', style: 'european', strike: 80 }, { price: 21.5 }, 'below-bound'],
  ['of the whole strike', {}, { price: 100 }, 'above-bound'],
  // 100 e^(−0.02) = 98.02
  ['over the discounted strike', { style: 'european' }, { price: 98.1 }, 'above-bound'],
  ['of a call on a worthless share', { type: 'call', dividendYield: 0.01 }, { underlying: 0 }, 'above-bound'],
  ['without end', {}, { price: Infinity }, 'above-bound'],
])('a price %s has no volatility', (_, option, quote, outcome) => {
  expect(impliedVolatility(terms(option), { price: 5, underlying: 100, years: 0.5, ...quote })).toEqual({ outcome });
});

test('a price that is not a number is refused', () => {
  expect(() => impliedVolatility(terms(), { price: Number.NaN, underlying: 100, years: 1 })).toThrow(/not a number/);
});

test.each([
  ['european', optionPrice, 1e-8],
  // The tree's price jumps a little where its number of steps changes.
  ['american', optionPrice, 0.005],
  ['american', baroneAdesiWhaley, 0.005],
])('any %s price with time value has a volatility that gives it back (%#)', async (style, model, tolerance) => {
  await fc.assert(
    fc.property(anyOption, anyState, (american, market) => {
      const option = { ...american, style };
      const price = model(option, market);
      fc.pre(price > model(option, { ...market, volatility: 0 }) + 1e-6);
      const { outcome, volatility } = impliedVolatility(option, { ...market, price }, model);
      expect(outcome).toBe('implied');
      expect(Math.abs(model(option, { ...market, volatility }) - price)).toBeLessThan(tolerance);
    }),
    { numRuns: 300 },
  );
});

test('any junk gives a positive volatility or a reason, within a bounded number of prices', async () => {
  await fc.assert(
    fc.property(anyOption, anyState, between(0, 120), (option, market, price) => {
      let prices = 0;
      const counting = (...inputs) => {
        prices += 1;
        return optionPrice(...inputs);
      };
      const { outcome, volatility } = impliedVolatility(option, { ...market, price }, counting);
      expect(outcome === 'implied').toBe(volatility > 0 && Number.isFinite(volatility));
      expect(prices).toBeLessThan(60);
    }),
    { numRuns: 300 },
  );
});
