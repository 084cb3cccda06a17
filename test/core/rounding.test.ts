import { Decimal } from 'decimal.js';
import * as fc from 'fast-check';
import { expect, it } from 'vitest';
import { decimalText, sumOfTexts } from '../../shared/core/figure.ts';
import { cents, money } from '../../shared/core/money.ts';

const halfUp = (amount, places) => new Decimal(amount).toDecimalPlaces(places, Decimal.ROUND_HALF_UP);

/** Numbers of every size, and those on either side of a tie in the last place kept. */
function amounts(places) {
  const offsets = fc.constantFrom(0, 1e-9, -1e-9, 4e-5, -4e-5, -6e-5, 0.0101, -0.0101, -0.5);
  const units = fc.oneof(fc.integer({ min: -3, max: 3 }), fc.integer(), fc.integer({ min: -2e13, max: 2e13 }));
  const nearTies = fc.tuple(units, offsets).map(([whole, offset]) => (whole + 0.5 + offset) / 10 ** places);
  return fc.oneof(nearTies, fc.double({ min: -1e17, max: 1e17, noNaN: true }));
}

it('rounds a binary amount of money as decimal arithmetic does', async () => {
  const property = fc.property(amounts(2), (amount) => {
    const expected = halfUp(amount.toFixed(6), 2).toFixed(2);
    expect([decimalText(amount, 'CAD'), cents(amount).toFixed(2)]).toEqual([expected, expected]);
  });
  await fc.assert(property, { numRuns: 3000, examples: [[-0], [-0.004], [1.005]] });
});

it('rounds any other binary number as decimal arithmetic does', async () => {
  const property = fc.property(amounts(10), (amount) => {
    expect(decimalText(amount, 'ratio')).toBe(halfUp(amount, 10).toFixed());
  });
  await fc.assert(property, { numRuns: 3000, examples: [[-0], [-1e-12], [100], [100.00000000001], [1e-7]] });
});

it('adds up figures exactly, whatever their size and decimals', async () => {
  const pennies = fc.oneof(
    fc.bigInt(-(10n ** 13n), 10n ** 13n),
    fc.bigInt(-999n, 999n),
    fc.bigInt(-(10n ** 17n), 10n ** 17n),
  );
  const property = fc.property(fc.array(pennies, { maxLength: 4 }), (all) => {
    const values = all.map((each) => new Decimal(`${each}e-2`).toFixed(2));
    const whole = all.reduce((sum, each) => sum + each, 0n);
    expect(money(sumOfTexts(values)).times(100).toFixed()).toBe(String(whole));
  });
  await fc.assert(property, { numRuns: 1000 });
  expect(sumOfTexts(['0.10', '0.004'])).toBe('0.104');
});
