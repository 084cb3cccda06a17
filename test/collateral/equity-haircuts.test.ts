import { describe, expect, it } from 'vitest';
import { haircutMethods } from '../../shared/collateral/editions.ts';
import { marketOf, priceSeries, rulesWith, share, tradingDays } from './factories.ts';

const repeated = (value, count) => Array(count).fill(value);

describe('an equity haircut', () => {
  // No decay, so no scaling. The window is the last 5 days, and the stress period days 11 to 15 of 30.
  const rules = rulesWith({
    'cns.lookback': 5,
    'cns.warmup': 5,
    'cns.decay': 1,
    'cns.stressDays': 5,
    'cns.stressEnd': tradingDays(30)[14],
    'cns.advDays': 1,
  });
  // It loses 2% a day to the end of the stress period and 1% a day after, and closes at 100.
  const path = Array.from(
    { length: 30 },
    (_, day) => 100 / 0.99 ** Math.min(15, 29 - day) / 0.98 ** Math.max(0, 14 - day),
  );
  const expected = (days) => 0.75 * (1 - 0.99 ** days) + 0.25 * (1 - 0.98 ** days);
  const usdCad = path.map((_, day) => 2 / 0.995 ** (29 - day));
  const haircutOf = (terms, series, fx = usdCad) =>
    haircutMethods(rules).equities(marketOf(30, { PROXY: priceSeries(path) }, fx), rules)(
      share('A', terms).terms,
      series,
    );

  it.each([
    [1_000_100, 2],
    [1_000_000, 3],
    [500_100, 3],
    [500_000, 5],
    [200_100, 5],
    [200_000, 10],
  ])('holds a security that trades %d dollars a day for %d days', (dollars, holdingDays) => {
    expect(haircutOf({}, priceSeries(path, dollars / 100))).toMatchObject({
      holdingDays,
      haircut: expect.closeTo(expected(holdingDays), 12),
    });
  });

  it.each([
    ['its own flat rate', { flat_rate: 0.4 }, path, 0.4],
    ['everything for a warrant', { type: 'warrant' }, path, 1],
    ['everything for a new issue', {}, path.slice(-3), 1],
    ["a new issue's proxy", { proxy: 'PROXY' }, path.slice(-3), expected(2)],
    ['the FX addition in USD', { currency: 'USD' }, path, expected(2) + 1 - 0.995 ** 2],
    ['the FX addition on a flat rate', { currency: 'USD', flat_rate: 0.4 }, path, 0.4 + 1 - 0.995 ** 2],
    ['no more than everything', { currency: 'USD', flat_rate: 0.999 }, path, 1],
  ])('takes %s', (_name, terms, closes, haircut) => {
    expect(haircutOf(terms, priceSeries(closes)).haircut).toBeCloseTo(haircut, 12);
  });

  it('classes a USD security by its value in CAD, and holds USD as long', () => {
    // US$300,000 a day is C$600,000.
    const { haircut } = haircutOf({ currency: 'USD' }, priceSeries(path, 3000));
    expect(haircut).toBeCloseTo(expected(3) + 1 - 0.995 ** 3, 12);
  });

  it('is an error for a USD security when the rates are too few', () => {
    expect(haircutOf({ currency: 'USD' }, priceSeries(path), [1.3])).toMatchObject([{ code: 'short-fx-history' }]);
  });
});

describe('an equity haircut of 2014', () => {
  const rules = rulesWith({ 'cds.edition': '2014' });
  const haircutOf = (closes, volume, terms) =>
    haircutMethods(rules).equities(marketOf(1), rules)(share('A', terms).terms, priceSeries(closes, volume));
  const fromReturns = (returns) => {
    let level = 100;
    return [0, ...returns].map((move) => {
      level *= 1 + move;
      return level;
    });
  };
  const seesaw = (size, count) => Array.from({ length: count }, (_, day) => (day % 2 ? size : -size));
  const calm = repeated(100, 260);
  /** The last 20 days all trade, and the other trades are spread evenly over the first 240. */
  const tradedOn = (days, volume) => {
    const tradesBy = (day) => Math.floor((day * (days - 20)) / 240);
    return calm.map((_, day) => (day >= 240 || tradesBy(day + 1) > tradesBy(day) ? volume : 0));
  };

  it.each([
    [20, [...repeated(0, 240), ...seesaw(0.02, 20)], Math.sqrt((20 * 0.02 ** 2) / 19)],
    [90, [...repeated(0, 170), ...seesaw(0.02, 70), ...repeated(0, 20)], Math.sqrt((70 * 0.02 ** 2) / 89)],
    [260, [...seesaw(0.5, 10), ...seesaw(0.02, 170), ...repeated(0, 90)], Math.sqrt((170 * 0.02 ** 2) / 259)],
  ])('is 2.33 √2 times the %d-day deviation where that is largest', (_days, returns, deviation) => {
    expect(haircutOf(fromReturns(returns)).haircut).toBeCloseTo(2.33 * Math.SQRT2 * deviation, 10);
  });

  it.each([
    [50_000, 208, 2],
    [49_999, 208, 3],
    [50_000, 207, 3],
    [25_000, 182, 3],
    [24_999, 182, 5],
    [25_000, 181, 5],
    [10_000, 130, 5],
    [9999, 130, 10],
    [10_000, 129, 10],
  ])('holds %d shares a day, traded on %d days, for %d days', (volume, days, holdingDays) => {
    expect(haircutOf(calm, tradedOn(days, volume)).holdingDays).toBe(holdingDays);
  });

  const idleFor = (days) => [...repeated(1e6, 100), ...repeated(0, days), ...repeated(1e6, 160 - days)];
  it.each([
    ['a full year', calm, 1e6, 0],
    ['a day under a year', calm.slice(1), 1e6, 0.15],
    ['the 21st day', calm.slice(-21), 1e6, 0.15],
    ['the 20th day', calm.slice(-20), 1e6, 0.25],
    ['19 idle days', calm, idleFor(19), 0],
    ['20 idle days', calm, idleFor(20), 0.75],
    ['trades on a tenth of days', calm, tradedOn(26, 1e6), 0.75],
    ['trades on fewer', calm, tradedOn(25, 1e6), 1],
    ['wild prices', fromReturns(seesaw(0.5, 260)), 1e6, 1],
  ])('has its floor or cap with %s', (_name, closes, volume, haircut) => {
    expect(haircutOf(closes, volume).haircut).toBe(haircut);
  });

  it('is raised to cover 99% of past moves', () => {
    // Falls of 20% and 10% each spoil two two-day moves, so the third worst of 260 is 10%. The deviations give 4.6%.
    const returns = [...repeated(0, 30), -0.2, ...repeated(0, 30), -0.1, ...repeated(0, 200)];
    expect(haircutOf(fromReturns(returns)).haircut).toBeCloseTo(0.1, 12);
  });

  it.each(['right', 'warrant', 'installment-receipt'])('is everything for a %s', (type) => {
    expect(haircutOf(calm, 1e6, { type }).haircut).toBe(1);
  });
});
