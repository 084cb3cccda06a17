import { parseNumber } from '../../book/settings.ts';
import { nth } from '../../core/collections.ts';
import type { PricedBond } from '../valuation/bonds.ts';
import type { Sources } from '../valuation/sources.ts';
import { BUCKET_YEARS, bucketOf, type Issuer } from './buckets.ts';

/** Price returns in percent: index, bankers' acceptance and ten-year bond futures, then each issuer's Buckets. */
const HISTORICAL: Readonly<Record<string, Readonly<Record<'futures' | Issuer, readonly number[]>>>> = {
  'black-monday-1987': {
    futures: [-11.51, -0.14, 3.4],
    federal: [0.1857, 0.4864, 1.0164, 1.1663, 1.466, 1.7657, 2.0654, 2.3651, 2.1761, 2.176, 2.4687],
    provincial: [1.7657, 2.3651, 2.176, 2.4687],
  },
  'financial-crisis-2008': {
    futures: [9.53, 0.12, -0.02],
    federal: [-0.0056, 0.0354, 0.0719, 0.1318, 0.1635, 0.1883, 0.1247, 0.0528, 0.1163, 0.1718, 0.1491],
    provincial: [-0.0475, -0.1232, -0.3703, -0.2787],
  },
  'russian-default-1998': {
    futures: [-6.53, -0.84, -0.7],
    federal: [-0.2069, -0.3263, -0.5015, -1.0739, -1.0429, -1.3803, -0.8457, -1.4312, -1.5248, -1.2586, -1.3089],
    provincial: [-1.2163, -1.7576, -1.8987, -1.4248],
  },
  'bond-market-crash-1994': {
    futures: [-2.32, -0.65, -2.65],
    federal: [0.0268, 0.106, 0.1814, 0.371, 0.4517, 0.7702, 0.6207, 0.8582, 1.0067, 0.7665, 0.5196],
    provincial: [-0.5813, -2.639, -3.0077, -3.4743],
  },
};

function bucketTarget(issuer: Issuer, index: number): string {
  return `bucket:${issuer}:${nth(BUCKET_YEARS[issuer], index)}`;
}

/** The 2014 Risk Manual's four stress scenarios as a `scenarios` table, header first. */
export function historicalScenarios(): string[][] {
  const rows = Object.entries(HISTORICAL).flatMap(([scenario, moves]) => {
    const row = (target: string, percent: number): string[] => [scenario, 'price', target, `${percent}%`];
    return [
      ...['index', 'rate', 'bond'].map((name, index) => row(`class:${name}`, nth(moves.futures, index))),
      ...(['federal', 'provincial'] as const).flatMap((issuer) =>
        moves[issuer].map((percent, index) => row(bucketTarget(issuer, index), percent)),
      ),
    ];
  });
  return [['scenario', 'kind', 'target', 'value'], ...rows];
}

/** A bond moves by its Bucket's `price` row, and by no other. */
export function bucketMove(bond: PricedBond, scenario: string, { scenarios, date }: Sources): number {
  const { issuer, index } = bucketOf(bond.row, date);
  const target = bucketTarget(issuer, index);
  const row = scenarios?.rows.find(
    (each) => each.scenario === scenario && each.kind === 'price' && each.target === target,
  );
  return row ? (parseNumber(row.value) ?? Number.NaN) : 0;
}
