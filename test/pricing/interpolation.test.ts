import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { ratesAt } from '../../shared/pricing/curve.ts';
import { interpolate, naturalSpline } from '../../shared/pricing/interpolation.ts';

test('a zero curve is linear between its tenors and flat outside', () => {
  const rates = ratesAt({ tenors: [1, 2, 10], rates: [0.01, 0.02, 0.06] }, [0.25, 1, 1.5, 2, 4, 10, 30]);
  expect([...rates]).toEqual([0.01, 0.01, 0.015, 0.02, 0.03, 0.06, 0.06].map((rate) => expect.closeTo(rate, 15)));
});

test.each([
  ['one knot is a constant', [5], [0.2], 9, 0.2],
  ['two knots are a line', [0, 4], [1, 3], 1, 1.5],
  // The middle curvature m solves 4m = 6(−1 − 1), so the first piece is 1.5x − 0.5x³.
  ['three knots bend', [0, 1, 2], [0, 1, 0], 0.5, 0.6875],
  // 6a + 2b = −9 and 2a + 6b = 9 give a = −2.25 and b = 2.25; then 0.75 + 4/6 × (−0.328125 a − 0.234375 b).
  ['uneven knots bend', [0, 1, 3, 4], [0, 1, 0, 1], 1.5, 0.890625],
  ['it is flat below', [0, 1, 2], [3, 1, 0], -7, 3],
  ['it is flat above', [0, 1, 2], [3, 1, 2], 7, 2],
])('the spline: %s', (_, knots, values, x, expected) => {
  expect(naturalSpline(knots, values)(x)).toBeCloseTo(expected, 12);
});

test('the spline passes through its knots without a kink', async () => {
  const point = fc.tuple(fc.integer({ min: 0, max: 200 }), fc.integer({ min: 0, max: 9 }));
  await fc.assert(
    fc.property(fc.uniqueArray(point, { minLength: 3, selector: ([x]) => x }), (points) => {
      points.sort(([a], [b]) => a - b);
      const spline = naturalSpline(
        points.map(([x]) => x),
        points.map(([, y]) => y),
      );
      for (const [x, y] of points) expect(spline(x)).toBe(y);
      for (const [x, y] of points.slice(1, -1)) {
        expect((spline(x + 1e-6) - y) / 1e-6).toBeCloseTo((y - spline(x - 1e-6)) / 1e-6, 3);
      }
    }),
  );
});

test.each([
  ['no knots', () => interpolate([], [], 1)],
  ['no spline knots', () => naturalSpline([], [])],
  ['a repeated knot', () => naturalSpline([1, 1, 2], [1, 2, 3])],
  ['a missing value', () => naturalSpline([1, 2], [1])],
])('%s is an error', (_, attempt) => expect(attempt).toThrow(RangeError));
