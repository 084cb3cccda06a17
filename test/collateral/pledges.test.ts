import * as fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { appraise, pricesOf } from '../../shared/collateral/prices.ts';
import { bond, cash, marketOf, priceSeries, rulesWith, share, valued } from './factories.ts';

describe('the worth of a pledge', () => {
  const priced = (asset, date, rest = {}) =>
    pricesOf(marketOf(1, { [asset.id]: { ...priceSeries([100]), ...rest } }), rulesWith({}, date)).of(asset);
  const paying = (coupon, maturity, rest) => bond('canada', { coupon, maturity, ...rest });

  it.each([
    ['Canadian accrual on day 183 of 184', paying(0.0675, '2030-01-27'), '2022-01-26', 103.356507],
    ['nothing on the coupon date', paying(0.0675, '2030-01-27'), '2022-01-27', 100],
    ['days over 365', paying(0.0365, '2030-01-10'), '2022-01-20', 100.1],
    ['10 days of 181 for a Treasury', paying(0.0362, '2030-01-10', { class: 'us-treasury' }), '2022-01-20', 100.1],
    ['nothing for a strip listed with a coupon', paying(0.0365, '2030-01-10', { stripped: true }), '2022-01-20', 100],
    ['the index ratio', paying(0.0365, '2030-01-10', { index_ratio: 1.5 }), '2022-01-20', 150.15],
  ])('includes %s', (_name, asset, date, quote) => {
    expect(priced(asset, date).quote).toBeCloseTo(quote, 6);
  });

  it('rests on the last price however old, unless the rulebook sets a limit', () => {
    const at = (age, settings) =>
      pricesOf(marketOf(1, { canada: { ...priceSeries([100]), age } }), rulesWith(settings)).of(bond('canada'));
    const limit = { 'collateral.maxPriceAge': 10 };
    expect([at(500).quote, at(10, limit).quote, at(11, limit).code]).toEqual([100, 100, 'unpriced']);
  });

  // With no decay the scale is 1, and of three two-day moves the worst sets the VaR.
  const rules = rulesWith({ 'cns.lookback': 3, 'cns.warmup': 1, 'cns.decay': 1 });
  const closes = { canada: priceSeries([100]), 'us-treasury': priceSeries([100]) };
  const prices = pricesOf(marketOf(5, closes, [1.2, 1.3, 1.25, 1.17, 1.25]), rules);

  it.each([
    ['canada', 'CAD', 0.99],
    ['us-treasury', 'USD', 0.99],
    ['canada', 'USD', (0.99 - (1 - 1.2 / 1.25)) / 1.25],
    ['us-treasury', 'CAD', (0.99 - (1 - 1.17 / 1.3)) * 1.25],
  ])('takes the FX haircut only across currencies: %s in %s', (bondClass, currency, unitValue) => {
    expect(appraise(bond(bondClass), 0.01, currency, prices).unitValue).toBeCloseTo(unitValue, 12);
  });

  it('is nothing across currencies when the rates are too few', () => {
    expect(appraise(bond('canada'), 0, 'USD', pricesOf(marketOf(5, closes, [1.2, 1.3]), rules)).code).toBe('unpriced');
  });
});

const named = (bondClass, issuer, index, rest) =>
  bond(bondClass, { security: `${issuer}-${index}`, issuer, sp: 'AA', ...rest });
const ASSETS = [
  cash('CAD'),
  bond('canada', { outstanding: 3000 }),
  bond('us-treasury'),
  ...[...'ABCDEF'].flatMap((issuer) => [named('corporate', issuer, 1), named('municipal', issuer, 2)]),
  ...['Ontario', 'Quebec', 'Alberta'].flatMap((name) => [
    named('provincial', name, 1),
    named('provincial', name, 2, { outstanding: 999 }),
  ]),
  ...[...'STUV'].map((name) => share(name, { close: 10.37, free_float: 777 })),
];
const quantity = fc
  .oneof(fc.integer({ min: 0, max: 300 }), fc.integer({ min: 0, max: 90_000 }))
  .map((cents) => cents / 100);
const portfolio = fc.uniqueArray(fc.tuple(fc.constantFrom(...ASSETS), quantity), {
  minLength: 1,
  maxLength: 20,
  size: 'max',
  selector: ([asset]) => asset.id,
});
const OPTIONS = { haircuts: true, lvts: ['A', 'B', 'C'], othersPledged: 30, requirement: 1234.57 };

describe.each(['cns-participant', 'cdcc-margin'])('collateral value in %s', (fund) => {
  it('never falls when more is pledged', async () => {
    await fc.assert(
      fc.property(portfolio, quantity, ([[asset, held], ...others], more) => {
        const steps = [others, [[asset, held], ...others], [[asset, held + more], ...others]];
        const values = steps.map((pledges) => valued(fund, pledges, OPTIONS).value.toNumber());
        expect(values).toEqual(values.toSorted((a, b) => a - b));
      }),
    );
  });

  it('does not depend on the order of pledges', async () => {
    const shuffled = portfolio.chain((all) =>
      fc.tuple(fc.constant(all), fc.shuffledSubarray(all, { minLength: all.length })),
    );
    const lines = (pledges) =>
      valued(fund, pledges, OPTIONS).counted.map(({ item, counted }) => `${item.id} ${counted}`);
    await fc.assert(fc.property(shuffled, ([one, other]) => void expect(lines(other)).toEqual(lines(one))));
  });

  it('accounts for every cent that a limit takes', async () => {
    await fc.assert(
      fc.property(portfolio, (pledges) =>
        valued(fund, pledges, OPTIONS).counted.every(
          ({ item, counted, cuts }) =>
            counted.gte(0) && cuts.reduce((all, cut) => all.plus(cut.amount), counted).eq(item.value),
        ),
      ),
    );
  });
});
