import { FIXED_INCOME, RECEIVED_SECURITIES, type Trade } from '../book/tables/cdcc.ts';
import { memoize } from '../core/collections.ts';
import { addDays, epochDay, fromEpochDay, type IsoDate } from '../core/dates.ts';
import { CALENDARS } from '../core/holidays.ts';
import { accruedInterest } from '../pricing/bond.ts';
import { zeroRate } from '../pricing/curve.ts';
import type { DemoBond } from './bonds.ts';
import { type Account, accountsIn, holderCells } from './derivatives.ts';
import { type DemoFile, type DemoRow, roundTo, tableFile } from './files.ts';
import { cycle } from './firms.ts';
import { pairsOf } from './pairs.ts';
import type { SlotDay } from './quotes.ts';
import type { World } from './world.ts';

export interface DemoTrade {
  readonly holder: Account;
  readonly bond: DemoBond;
  readonly type: Trade['type'];
  readonly nominal: number;
  readonly cells: DemoRow<typeof FIXED_INCOME>;
}

const { settlement, tsx } = CALENDARS;
const LONGEST_TERM = 45;

/** Each pair of members rolls a repo over at the end of its term; one pair in eight trades outright instead. */
export function tradesOn(world: World, date: IsoDate): DemoTrade[] {
  const { rates, counts } = world;
  const [eve, horizon, tomorrow] = [tsx.previous(date), addDays(date, 2 * LONGEST_TERM), settlement.next(date)];
  const bonds = world.bonds.filter(({ curve, maturity }) => curve && maturity > horizon);
  const accounts = accountsIn(world, 'fixed-income').filter(({ type }) => type === 'firm');
  const settlementDay = memoize((day: number) => settlement.onOrAfter(fromEpochDay(day)));
  const tradeDay = memoize((day: number) => tsx.onOrBefore(fromEpochDay(day)));
  const markOf = memoize((bond: DemoBond) => rates.cleanPrice(bond, eve));
  const scale = Math.min(4e8, 3e9 / Math.sqrt(counts.repos));
  return Array.from({ length: Math.floor(counts.repos / 2) }, (_, pair) => pair).flatMap((pair) => {
    const [noise, outright] = [world.noise.of('repos').of(pair), pair % 8 === 7];
    const term = outright ? 1 : 7 + noise.index(-1, LONGEST_TERM - 7);
    const round = Math.floor((epochDay(date) + 2 + pair) / term);
    const start = round * term - pair;
    const [bond, agreed] = [cycle(bonds, pair), outright ? eve : tradeDay(start - 3)];
    const dirty =
      (rates.cleanPrice(bond, agreed) + accruedInterest(bond, agreed, 'canadian')) * (bond.index_ratio ?? 1);
    const repoRate = zeroRate(rates.curve('ois', agreed), 0) + noise.between(-2, -0.0005, 0.001);
    const sides = pairsOf(accounts, 1, noise).flat();
    const weight = Math.sqrt(sides.reduce((product, { firm }) => product * firm.weight, 1));
    const nominal = roundTo(scale * weight * noise.between(round, 0.3, 1), 1e5) || 1e5;
    const cells = {
      trade: `T${round}-${pair}`,
      cash: roundTo((nominal / 100) * dirty, 0.01),
      mark_price: markOf(bond),
      ...(outright
        ? { end_date: tomorrow }
        : {
            start_date: settlementDay(start),
            end_date: settlementDay(start + term),
            repo_rate: roundTo(repoRate, 1e-4),
          }),
    };
    const types = outright ? (['buy', 'sell'] as const) : (['repo', 'reverse-repo'] as const);
    return sides.map((holder, side) => ({ holder, bond, type: cycle(types, side), nominal, cells }));
  });
}

export function fixedIncomeFiles(trades: readonly DemoTrade[], day: SlotDay): DemoFile[] {
  const rows = trades.map(({ holder, bond, type, nominal, cells }) => ({
    ...holderCells(holder),
    ...cells,
    type,
    security: bond.security,
    nominal,
  }));
  const received = trades
    .slice(2, 3)
    .map(({ holder, bond }) => ({ participant: holder.firm.id, security: bond.security, nominal: 5e6 }));
  return [tableFile(FIXED_INCOME, rows, day), tableFile(RECEIVED_SECURITIES, received, day)];
}
