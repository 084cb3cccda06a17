import { Decimal } from 'decimal.js';
import * as fc from 'fast-check';
import { expect, it } from 'vitest';
import { repeated } from '../../shared/cdcc/publication/xml.ts';

it('writes the numbers of a risk array to six decimals, without trailing zeros', async () => {
  const millionths = fc.oneof(
    fc.integer({ min: -11, max: 11 }),
    fc.tuple(fc.integer({ min: -999, max: 999 }), fc.nat(12)).map(([digits, zeros]) => digits * 10 ** zeros),
    fc.integer({ min: -1e15, max: 1e15 }),
  );
  await fc.assert(
    fc.property(fc.array(millionths), (all) => {
      const exact = all.map((each) => new Decimal(`${each}e-6`).toFixed());
      expect(repeated('a', exact.map(Number)).markup).toBe(exact.map((text) => `<a>${text}</a>`).join(''));
    }),
    { numRuns: 1000 },
  );
  expect(repeated('a', [-4e-7, 0.1234567, 1e9, -12345678901.5]).markup).toBe(
    '<a>0</a><a>0.123457</a><a>1000000000</a><a>-12345678901.5</a>',
  );
});
