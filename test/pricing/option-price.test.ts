import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { lazyModule } from '../../shared/core/kernels/instantiate.ts';
import { baroneAdesiWhaley } from '../../shared/pricing/barone-adesi-whaley.ts';
import { blackScholes } from '../../shared/pricing/black-scholes.ts';
import { intrinsicValue } from '../../shared/pricing/option.ts';
import { optionPrice, optionPrices } from '../../shared/pricing/option-price.ts';
import { WASM } from '../../shared/pricing/wasm.generated.ts';
import { anyOption, anyState, state, terms } from './options.ts';
import { convergedPrice, plainTree } from './plain-tree.ts';

describe('European options', () => {
  // Haug's examples.
  test.each([
    ['a call', { type: 'call', strike: 65, rate: 0.08 }, { underlying: 60, volatility: 0.3, years: 0.25 }, 2.1334],
    ['a put with dividends', { strike: 95, rate: 0.1, dividendYield: 0.05 }, { volatility: 0.2 }, 2.4648],
    [
      'a put on a future',
      { strike: 19, rate: 0.1, dividendYield: 0.1 },
      { underlying: 19, volatility: 0.28, years: 0.75 },
      1.7011,
    ],
  ])('%s has its published price', (_, option, market, price) => {
    expect(optionPrice(terms({ ...option, style: 'european' }), state(market))).toBeCloseTo(price, 4);
  });

  test('a call less a put is the forward', async () => {
    await fc.assert(
      fc.property(anyOption, anyState, (option, market) => {
        const [call, put] = ['call', 'put'].map((type) => optionPrice({ ...option, type, style: 'european' }, market));
        const forward =
          100 * Math.exp(-option.dividendYield * market.years) - option.strike * Math.exp(-option.rate * market.years);
        expect(call - put).toBeCloseTo(forward, 10);
      }),
    );
  });
});

describe('the tree', () => {
  test("meets QuantLib's converged put", () => {
    const price = optionPrice(terms({ rate: 0.1, dividendYield: 0.1 }), state({ years: 182 / 365 }));
    expect(Math.abs(price - 6.7667)).toBeLessThan(0.01);
  });

  test('is the plain lattice, but for the nodes that it leaves out', async () => {
    const { americanPut } = lazyModule(WASM)();
    await fc.assert(
      fc.property(anyOption, anyState, fc.constantFrom(1, 3, 13, 27, 101, 303), (option, market, steps) => {
        const { strike, rate, dividendYield } = option;
        const kernel = americanPut(100, strike, rate, dividendYield, market.volatility, market.years, steps);
        expect(Math.abs(kernel - plainTree({ ...option, type: 'put' }, market, steps))).toBeLessThan(2e-6 * strike);
      }),
    );
  });

  test.each([
    [
      'beside the exercise boundary',
      { strike: 155, rate: 0.056, dividendYield: 0.005 },
      { volatility: 0.316, years: 2 },
    ],
    ['at 1% volatility', { rate: 0.06 }, { volatility: 0.01 }],
    ['at 300% volatility', { rate: 0.06 }, { volatility: 3 }],
    ['for a call at 300% volatility', { type: 'call', dividendYield: 0.03 }, { volatility: 3 }],
    ['for a call at a negative rate', { type: 'call', strike: 80, rate: -0.02 }, { years: 2 }],
    [
      'between two exercise boundaries',
      { strike: 120, rate: -0.01, dividendYield: -0.04 },
      { volatility: 0.1, years: 2 },
    ],
    ['deep in the money but not exercised', { strike: 200, rate: 0.01, dividendYield: 0.06 }, { years: 2 }],
    ['past the perpetual boundary', { strike: 200 }, {}],
    ['over ten years', {}, { years: 10 }],
    ['on the last day', { strike: 101 }, { years: 1 / 365 }],
  ])('is within 0.01%% of the underlying %s', (_, option, market) => {
    const expected = convergedPrice(terms(option), state(market));
    expect(Math.abs(optionPrice(terms(option), state(market)) - expected)).toBeLessThan(0.01);
  });

  test('is within 0.01% of the underlying anywhere', async () => {
    await fc.assert(
      fc.property(anyOption, anyState, (option, market) => {
        expect(Math.abs(optionPrice(option, market) - convergedPrice(option, market))).toBeLessThan(0.01);
      }),
      { numRuns: 60 },
    );
  });

  test('waits for the best day when the path is certain', () => {
    // 100 e^(−0.05 t) − 60 e^(−0.1 t) peaks where e^(−0.05 t) = 5/6, at 3.6 years: 500/6 − 1500/36 = 125/3.
    const price = optionPrice(terms({ rate: 0.05, dividendYield: 0.1 }), { underlying: 60, volatility: 0, years: 5 });
    expect(price).toBeCloseTo(125 / 3, 10);
  });
});

describe('Barone-Adesi–Whaley', () => {
  test.each([
    ['call', 90, 2.7437],
    ['call', 100, 6.8015],
    ['call', 110, 13.017],
    ['put', 90, 12.4419],
    ['put', 100, 6.8014],
    ['put', 110, 3.3226],
  ])('gives the published %s at %d', (type, underlying, price) => {
    const value = baroneAdesiWhaley(terms({ type, rate: 0.1, dividendYield: 0.1 }), state({ underlying }));
    expect(Math.abs(value - price)).toBeLessThan(0.003);
  });

  test('stays near the tree at very low volatility and negative rates', async () => {
    await fc.assert(
      fc.property(anyOption, fc.constantFrom(0, 1e-9, 1e-5, 0.001, 0.01, 0.2), (option, volatility) => {
        const market = state({ volatility, years: 0.25 });
        expect(Math.abs(baroneAdesiWhaley(option, market) - optionPrice(option, market))).toBeLessThan(0.1);
      }),
      { numRuns: 1000 },
    );
  });
});

describe.each([optionPrice, baroneAdesiWhaley])('$name', (model) => {
  test.each([
    ['a put on expiry day is worth its intrinsic value', {}, { underlying: 93, years: 0 }, 7],
    ['a scenario past expiry is too', { type: 'call' }, { underlying: 104, years: -1 / 365 }, 4],
    ['a put on a worthless share is worth the strike', {}, { underlying: 0 }, 100],
    ['a call on a worthless share is worthless', { type: 'call', dividendYield: 0.02 }, { underlying: 0 }, 0],
    ['a call struck at nothing is the share', { type: 'call', strike: 0, dividendYield: 0.02 }, {}, 100],
    ['a put far in the money is exercised', { strike: 10_000 }, {}, 9900],
    ['a put far out of the money is worthless', { strike: 1 }, {}, 0],
    // With no rates, a put at the money is 100 (2Φ(σ√T / 2) − 1), and Φ(1) = 0.841344746068543.
    ['a put at a zero rate is never exercised early', { rate: 0 }, { volatility: 2, years: 1 }, 68.2689492137086],
  ])('%s', (_, option, market, price) => {
    expect(model(terms(option), state(market))).toBeCloseTo(price, 9);
  });

  test('an American option is worth at least the European one and its exercise, and at most what it delivers', async () => {
    await fc.assert(
      fc.property(anyOption, anyState, (option, market) => {
        const price = model(option, market);
        expect(price).toBeGreaterThanOrEqual(Math.max(blackScholes(option, market), intrinsicValue(option, 100)));
        const [delivered, income] = option.type === 'put' ? [option.strike, option.rate] : [100, option.dividendYield];
        expect(price).toBeLessThanOrEqual(delivered * Math.max(1, Math.exp(-income * market.years)));
      }),
      { numRuns: 500 },
    );
  });

  test('a price in a batch does not depend on the scenarios before it', async () => {
    await fc.assert(
      fc.property(anyOption, fc.array(anyState, { maxLength: 6 }), (option, scenarios) => {
        const backwards = scenarios.toReversed().map((scenario) => model(option, scenario));
        expect([...optionPrices(option, scenarios, model)]).toEqual(backwards.toReversed());
      }),
    );
  });

  test.each([{ underlying: -1 }, { underlying: Number.NaN }, { volatility: -0.1 }, { years: Infinity }])(
    'refuses %o rather than return NaN',
    (market) => expect(() => model(terms(), state(market))).toThrow(/cannot price a put with strike 100/),
  );
});
