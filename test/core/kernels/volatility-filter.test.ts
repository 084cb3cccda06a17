import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { filterReturns, horizonReturns, levelsNeeded } from '../../../shared/core/kernels/volatility-filter.ts';

function filtered(levels, filter) {
  const out = new Float64Array(filter.lookback);
  return { sigma: filterReturns(Float64Array.from(levels), filter, out), returns: [...out] };
}

function plainFilter(levels, { horizon, lookback, warmup, decay, minScale }) {
  const first = levels.length - lookback;
  const move = (day, span) => levels[day] / levels[day - span] - 1;
  let start = 0;
  for (let day = first - warmup; day < first; day += 1) start += move(day, 1) ** 2 / warmup;
  const variances = [];
  for (let t = 0; t < lookback; t += 1) {
    variances.push(decay * (variances[t - 1] ?? start) + (1 - decay) * move(first + t, 1) ** 2);
  }
  const sigma = Math.sqrt(variances.at(-1));
  const returns = variances.map((_, t) => {
    const before = Math.sqrt(variances[t - horizon] ?? start);
    return move(first + t, horizon) * (before === 0 ? 1 : Math.max((sigma + before) / (2 * before), minScale));
  });
  return { sigma, returns };
}

const near = ({ sigma, returns }) => ({
  sigma: expect.closeTo(sigma, 13),
  returns: returns.map((value) => expect.closeTo(value, 11)),
});
const small = { horizon: 1, lookback: 2, warmup: 1, decay: 0.5, minScale: 0.8 };

test.each([
  // σ² runs 0.01, 0.01, (0.01 + 0.49) / 2 = 0.25, so c = (0.5 + 0.1) / 0.2 = 3 on both days.
  ['a crash does not damp itself', [100, 110, 99, 29.7], small, 0.5, [-0.3, -2.1]],
  // σ² runs 0.04, 0.02, 0.01: c would be 0.75 and 0.85, on days that did not move.
  ['calm days stay at nothing', [100, 120, 120, 120], small, 0.1, [0, 0]],
  // σ² runs 0.49, 0.25, 0.125: (0.354 + 0.7) / 1.4 = 0.75, which is under the minimum.
  ['the scale has a minimum', [100, 170, 187, 187], small, Math.sqrt(0.125), [0.08, 0]],
  [
    'a first move is not scaled, whatever the minimum',
    [100, 100, 100, 120],
    { ...small, minScale: 2 },
    Math.sqrt(0.02),
    [0, 0.2],
  ],
])('%s', (_, levels, filter, sigma, returns) => {
  expect(filtered(levels, filter)).toEqual(near({ sigma, returns }));
});

test('the kernel agrees with the plain filter for any shape', async () => {
  const anyFilter = fc.record({
    horizon: fc.integer({ min: 1, max: 12 }),
    lookback: fc.integer({ min: 1, max: 41 }),
    warmup: fc.integer({ min: 1, max: 9 }),
    decay: fc.constantFrom(0.5, 0.94, 0.99),
    minScale: fc.constantFrom(0, 0.8, 1),
  });
  const anyLevels = fc.array(fc.oneof(fc.constant(100), fc.integer({ min: 80, max: 120 })), {
    minLength: 60,
    maxLength: 60,
  });
  await fc.assert(
    fc.property(anyFilter, anyLevels, (filter, levels) => {
      expect(filtered(levels, filter)).toEqual(near(plainFilter(levels, filter)));
      expect(filtered(levels.slice(-levelsNeeded(filter)), filter)).toEqual(filtered(levels, filter));
    }),
    { numRuns: 300 },
  );
});

test('plain returns overlap, and end on the day asked for', () => {
  const out = new Float64Array(2);
  horizonReturns(Float64Array.of(100, 80, 150, 40, 999), 2, 3, out);
  expect([...out]).toEqual([0.5, -0.5]);
});

test.each([
  ['a short history', () => filtered([100, 101, 102], small)],
  ['an output of another length', () => filterReturns(new Float64Array(9), small, new Float64Array(3))],
  ['returns before the first level', () => horizonReturns(new Float64Array(4), 2, 2, new Float64Array(2))],
  ['returns after the last level', () => horizonReturns(new Float64Array(4), 1, 4, new Float64Array(2))],
])('%s is an error', (_, attempt) => expect(attempt).toThrow(RangeError));
