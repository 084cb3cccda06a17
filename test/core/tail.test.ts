import * as fc from 'fast-check';
import { expect, it } from 'vitest';
import { expectedShortfall, tailRank, valueAtRisk } from '../../shared/core/tail.ts';

it.each([
  [1300, 0.99, 13],
  [260, 0.99, 3],
  [1260, 0.9964, 5],
  [260, 0.95, 13],
])('ranks %d scenarios at %d as %d', (scenarios, confidence, rank) =>
  expect(tailRank(scenarios, confidence)).toBe(rank),
);

it('names the scenarios behind a tail, ties to the earlier', () => {
  expect(valueAtRisk([1, 9, 5, 5], 0.5)).toEqual({ loss: 5, scenarios: [1, 2] });
  expect(expectedShortfall([1, 9, 5, 5], 0.5).loss).toBe((9 + 5) / 2);
});

it('refuses an empty tail or a NaN rather than give zero', () => {
  expect(() => valueAtRisk([], 0.99)).toThrow('empty tail');
  expect(() => expectedShortfall([1, 2], 1)).toThrow('empty tail');
  expect(() => valueAtRisk([1, Number.NaN], 0.5)).toThrow('NaN');
});

it('agrees with a full sort, and is never below zero', async () => {
  await fc.assert(
    fc.property(fc.array(fc.integer({ min: -50, max: 50 }), { minLength: 1, maxLength: 60 }), (losses) => {
      const sorted = losses.toSorted((a, b) => b - a);
      expect(valueAtRisk(losses, 0.75).loss).toBe(Math.max(0, sorted[Math.ceil(losses.length / 4) - 1]));
    }),
  );
});
