import { describe, expect, it } from 'vitest';
import { acvRefusal, sectorLimits, sectorOf } from '../../shared/collateral/acv.ts';
import { withinLimits } from '../../shared/collateral/limits.ts';
import { money, sum } from '../../shared/core/money.ts';
import { bond, rulesWith, share } from './factories.ts';

function counted(holdings, { companyCap = 1000, highYield = 30, equity = 40 } = {}) {
  const elected = { companyCap: money(companyCap), highYield: money(highYield), equity: money(equity) };
  const items = holdings.map(([asset, value]) => ({ sector: sectorOf(asset), value: money(value) }));
  return sum(withinLimits(items, sectorLimits(elected, rulesWith())).lines.map((line) => line.counted)).toNumber();
}

const BBB = bond('corporate', { sp: 'BBB' });
const HUGE = { companyCap: 1e10, highYield: 2e8, equity: 2e8 };

describe('sector limits, with a company cap of $1,000 and an equity limit of $40', () => {
  it.each([
    ['federal guarantees', bond('federal-guaranteed'), 250],
    ['mortgage-backed securities', bond('nha-mbs'), 250],
    ['provincial debt', bond('provincial'), 250],
    ['provincial guarantees', bond('provincial-guaranteed'), 250],
    ['corporate debt', bond('corporate', { sp: 'A' }), 150 - 40],
    ['rated municipal debt', bond('municipal', { sp: 'A' }), 150 - 40],
    ['high-yield debt', BBB, 30],
    ['equities', share('A'), 40],
    ['unrated municipal debt', bond('municipal'), 0],
    ['unrated public-sector debt', bond('public-sector'), 0],
    ['US Treasuries', bond('us-treasury'), 0],
    ['high-yield debt elected over the maximum', BBB, 1e8, HUGE],
    ['equities elected over the maximum', share('A'), 1e8, HUGE],
    ['equities elected over the private sector limit', share('A'), 150, { equity: 500 }],
  ])('count %s up to the limit', (_name, asset, limit, elected = {}) => {
    const under = Math.max(0, limit - 0.01);
    expect([under, limit, limit + 0.01].map((value) => counted([[asset, value]], elected))).toEqual([
      under,
      limit,
      limit,
    ]);
  });

  it('leave Canada debt unlimited', () => {
    expect(counted([[bond('canada'), 1e12]])).toBe(1e12);
  });

  it('count high-yield debt inside the private sector limit', () => {
    expect(counted([BBB, bond('corporate', { sp: 'A' })].map((asset) => [asset, 500]))).toBe(110);
  });
});

it('gives no ACV for an issuer rated BB or lower, whatever its class', () => {
  const refusal = (sp) => acvRefusal(bond('provincial', { sp }), new Set(), rulesWith())?.code;
  expect(['BBB-', undefined, 'BB+'].map(refusal)).toEqual([undefined, undefined, 'rating']);
});
