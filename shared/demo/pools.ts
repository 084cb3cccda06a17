import {
  DRILL_CREDITS,
  DRILL_LINES,
  DRILL_PAYMENTS,
  DRILLS,
  POOL_ELECTIONS,
  POOL_MEMBERS,
  type Pool,
} from '../book/tables/pools.ts';
import { addMonths, type IsoDate } from '../core/dates.ts';
import type { CnsEstimate } from './estimates.ts';
import { type DemoFile, roundTo, tableFile } from './files.ts';
import { cycle, type Firm, type FirmKind, firmsIn } from './firms.ts';
import { nylRequirement } from './history.ts';
import type { World } from './world.ts';

/** The pools that each kind of firm is in, and what it elects there at a weight of 1. */
const ELECTIONS: Readonly<Record<FirmKind, readonly (readonly [Pool, number])[]>> = {
  bank: [['extenders', 3e9]],
  trust: [['settlement-agents', 2e9]],
  dealer: [
    ['cad-receivers', 2.5e6],
    ['usd-receivers', 4e6],
  ],
  broker: [['cad-receivers', 2.5e6]],
  pension: [],
};

const RATINGS = [
  { dbrs: 'AA (high)', sp: 'AA+', moodys: 'Aa1' },
  { dbrs: 'AA', sp: 'AA-', moodys: 'Aa2' },
  { dbrs: 'A (high)', sp: 'A', moodys: 'A1' },
];

export interface Membership {
  readonly firm: Firm;
  readonly pool: Pool;
  readonly elected: number;
}

export function membershipsOf({ firms }: World): Membership[] {
  return firms.flatMap((firm) =>
    ELECTIONS[firm.kind].map(([pool, amount]) => ({ firm, pool, elected: roundTo(amount * firm.weight, 1e4) })),
  );
}

export function poolFiles(world: World): DemoFile[] {
  const [memberships, since] = [membershipsOf(world), addMonths(world.from, -36)];
  const rated = memberships.filter(({ pool }) => !pool.endsWith('receivers'));
  const members = memberships.map((each) => ({
    participant: each.firm.id,
    pool: each.pool,
    joined_on: since,
    ...(each.pool === 'extenders' && { equity: each.elected * 1.4, mep_average: each.elected / 4 }),
    ...(rated.includes(each) && cycle(RATINGS, rated.indexOf(each))),
  }));
  const elections = memberships.map((each) => ({
    participant: each.firm.id,
    pool: each.pool,
    elected_on: since,
    amount: each.elected,
    converted: rated.includes(each) ? each.elected / 50 : '',
  }));
  return [tableFile(POOL_MEMBERS, members), tableFile(POOL_ELECTIONS, elections)];
}

/** The firm that is most long fails in a crash, and a dealer fails with losses that reach every waterfall. */
export function drillFiles(world: World, estimates: ReadonlyMap<Firm, CnsEstimate>, date: IsoDate): DemoFile[] {
  const dealer = world.firms.find(({ kind }) => kind === 'dealer');
  if (!dealer) return [];
  const loss = roundTo(8 * (estimates.get(dealer)?.baseIm ?? 0), 1e6);
  const [mostLong = dealer] = [...estimates].sort(([, a], [, b]) => b.net - a.net).map(([firm]) => firm);
  const drills = [
    { drill: 'crash', defaulter: mostLong.id, scenario: 'equity-crash' },
    { drill: 'severe', defaulter: dealer.id, loss, recovery: loss / 4, nyl_obligation: 1.5 * nylRequirement(dealer) },
  ];
  const drill = 'severe';
  const payment = { cap_used: 3e6, mark_to_market: 1.2e6, other: 5e5, credit: 4e5, settlement_collateral: 3e7 };
  const banks = world.firms.filter(({ kind, family }) => kind === 'bank' && family !== dealer.family);
  const lines = banks.map(({ id, weight }) => ({ drill, extender: id, used: roundTo(4e7 * weight, 1e6) }));
  const credits = firmsIn(world.firms, 'nyl').map(({ id, weight }) => ({
    drill,
    participant: id,
    usd: roundTo(4e6 * weight, 1e4),
    cad: id === dealer.id ? 2e6 : '',
  }));
  return [
    tableFile(DRILLS, drills, { date }),
    tableFile(DRILL_PAYMENTS, [{ drill, currency: 'CAD', ...payment }], { date }),
    tableFile(DRILL_LINES, lines, { date }),
    tableFile(DRILL_CREDITS, credits, { date }),
  ];
}
