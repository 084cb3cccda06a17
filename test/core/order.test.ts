import * as fc from 'fast-check';
import { expect, it } from 'vitest';
import { ascendingOrder } from '../../shared/core/collections.ts';
import { contributionTable } from '../../shared/core/contributions.ts';
import { money } from '../../shared/core/money.ts';

it('orders places as a stable sort does', async () => {
  await fc.assert(
    fc.property(fc.array(fc.oneof(fc.nat(3), fc.nat(70_000)), { size: 'medium' }), (keys) => {
      expect([...ascendingOrder(Uint32Array.from(keys))]).toEqual([...keys.keys()].sort((a, b) => keys[a] - keys[b]));
    }),
  );
});

it('leaves ties in the order of an earlier sort', () => {
  const byFirst = ascendingOrder(Uint16Array.of(9, 8, 7, 6));
  expect([...ascendingOrder(Uint16Array.of(5, 4, 5, 4), byFirst)]).toEqual([3, 1, 2, 0]);
});

it('lists the contributions furthest from zero, ties in order, and none of zero', async () => {
  const anyAmounts = fc.array(fc.integer({ min: -20, max: 20 }), { size: 'medium' });
  await fc.assert(
    fc.property(anyAmounts, fc.constantFrom(1, 3, Number.POSITIVE_INFINITY), (amounts, limit) => {
      const largest = [...amounts.keys()]
        .filter((at) => amounts[at] !== 0)
        .sort((a, b) => Math.abs(amounts[b]) - Math.abs(amounts[a]))
        .slice(0, limit);
      const total = money(largest.reduce((sum, at) => sum + amounts[at], 0));
      const { rows } = contributionTable({ columns: [], amounts, cellsOf: (at) => [at] }, total, limit);
      expect(rows.map(([at]) => at)).toEqual(largest);
    }),
  );
});
