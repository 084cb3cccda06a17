import * as fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { allocate, cents, money, sum } from '../../shared/core/money.ts';

const shares = (total, weights) =>
  Object.fromEntries(
    [...allocate(money(total), new Map(Object.entries(weights).map(([id, weight]) => [id, money(weight)])))].map(
      ([id, share]) => [id, share.toFixed(2)],
    ),
  );

describe('cents', () => {
  it.each([
    [1.005, '1.01'],
    [1000.005 - 1000, '0.01'],
    [2.674999, '2.67'],
    [-1.005, '-1.01'],
    [-0.001, '0.00'],
  ])('rounds %d half up to %s', (amount, rounded) => expect(cents(amount).toFixed(2)).toBe(rounded));

  it.each([Number.NaN, Number.POSITIVE_INFINITY])('refuses %d', (amount) =>
    expect(() => cents(amount)).toThrow('is not an amount'),
  );
});

describe('allocate', () => {
  it('gives the odd cent to the largest remainder', () => {
    // 100 cents by 1:2:4 is 14.29, 28.57 and 57.14.
    expect(shares(1, { a: 1, b: 2, c: 4 })).toEqual({ a: '0.14', b: '0.29', c: '0.57' });
  });

  it('breaks a tie towards the lower id', () => {
    expect(shares(100, { P3: 1, P1: 1, P2: 1 })).toEqual({ P1: '33.34', P2: '33.33', P3: '33.33' });
  });

  it('shares nothing among zero weights, but will not lose a sum', () => {
    expect(shares(0, { a: 0 })).toEqual({ a: '0.00' });
    expect(() => shares(1, { a: 0 })).toThrow('every weight is zero');
  });

  it('gives shares that add up exactly, each within a cent of its proportion', async () => {
    const weights = fc.array(fc.integer({ min: 1, max: 1e14 }), { minLength: 1, maxLength: 30 });
    await fc.assert(
      fc.property(fc.integer({ min: 0, max: 1e13 }), weights, (pennies, each) => {
        const total = money(pennies).div(100);
        const all = [...allocate(total, new Map(each.map((weight, at) => [`P${at}`, money(weight)]))).values()];
        expect(sum(all).toFixed()).toBe(total.toFixed());
        const whole = sum(each.map(money));
        for (const [at, share] of all.entries())
          expect(share.minus(total.times(each[at]).div(whole)).abs().lt(0.01)).toBe(true);
      }),
    );
  });
});
