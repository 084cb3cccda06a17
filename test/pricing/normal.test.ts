import Decimal from 'decimal.js';
import { expect, test } from 'vitest';
import { normalCdf, normalDensity } from '../../shared/pricing/normal.ts';

/** Φ(x) = ½ + φ(x) (x + x³/3 + x⁵/(3·5) + …), with digits enough to survive the cancellation in the left tail. */
function exact(value) {
  const digits = 30 + Math.ceil(value ** 2 / 4);
  const Big = Decimal.clone({ precision: digits });
  const x = new Big(value);
  let sum = x;
  for (let term = x, odd = 3; term.abs().gt(sum.abs().times(`1e-${digits}`)); odd += 2) {
    term = term.times(x).times(x).div(odd);
    sum = sum.plus(term);
  }
  const density = x.times(x).div(-2).exp().div(Big.acos(-1).times(2).sqrt());
  return { cdf: density.times(sum).plus(0.5).toNumber(), density: density.toNumber() };
}

// Binary fractions, so that the decimal text is the very number.
test.each([
  -37, -20.25, -8.125, -5.6875, -5.625, -4.03125, -2.96875, -1.5, -0.6875, -0.65625, -0.125, 0, 0.5, 1, 2.5, 6, 8.25,
])('the distribution at %d is right to the last digits', (x) => {
  const { cdf, density } = exact(x);
  expect(Math.abs(normalCdf(x) / cdf - 1)).toBeLessThan(1e-15);
  expect(Math.abs(normalDensity(x) / density - 1)).toBeLessThan(1e-15);
});

test('the infinite tails are 0 and 1', () => {
  expect([-Infinity, Infinity].map(normalCdf)).toEqual([0, 1]);
});
