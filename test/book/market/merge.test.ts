import * as fc from 'fast-check';
import { expect, it } from 'vitest';
import { mergeDays } from '../../../shared/book/market/merge.ts';

it('puts a series in order with one row a day, however its files interleave or overlap', async () => {
  const file = fc.tuple(fc.nat(30), fc.integer({ min: 1, max: 6 }), fc.integer({ min: 1, max: 3 }));
  await fc.assert(
    fc.property(fc.array(file, { maxLength: 5 }), (files) => {
      const days = files.flatMap(([first, length, step]) => Array.from({ length }, (_, row) => first + row * step));
      const series = { days: Uint16Array.from(days), fields: [Float64Array.from(days, (day) => day + 0.5), undefined] };
      const { merged, conflicts } = mergeDays(series);
      const expected = [...new Set(days)].sort((a, b) => a - b);
      expect([[...merged.days], [...merged.fields[0]], conflicts]).toEqual([
        expected,
        expected.map((day) => day + 0.5),
        [],
      ]);
    }),
    { numRuns: 2000 },
  );
});
