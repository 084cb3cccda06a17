import { type AccountType, CDCC_POSITIONS, OTHER_MARGIN, PREMIUMS, UNSETTLED } from '../book/tables/cdcc.ts';
import type { Service } from '../book/tables/reference.ts';
import { memoize } from '../core/collections.ts';
import { epochDay } from '../core/dates.ts';
import { CALENDARS } from '../core/holidays.ts';
import { openOn, type Series } from './contracts.ts';
import { type DemoFile, type DemoRow, roundTo, tableFile } from './files.ts';
import { type Firm, firmsIn } from './firms.ts';
import { RATE_SERIES } from './listings.ts';
import { dealt, pairsOf } from './pairs.ts';
import { Board, PROGRESS, type SlotDay } from './quotes.ts';
import type { World } from './world.ts';

export interface Account {
  readonly firm: Firm;
  readonly account: string;
  readonly type: AccountType;
}

export interface OpenPosition {
  readonly holder: Account;
  readonly series: Series;
  /** Positive is long. */
  readonly quantity: number;
}

export function accountsIn({ firms }: World, service: Service): Account[] {
  return firmsIn(firms, service).flatMap((firm): Account[] => [
    { firm, account: 'FIRM', type: 'firm' },
    ...(firm.kind === 'dealer' ? [{ firm, account: 'MAKER', type: 'multi-purpose' } as const] : []),
    ...(firm.services.includes('options') ? [{ firm, account: 'CLIENT', type: 'client' } as const] : []),
  ]);
}

export function holderCells({
  firm,
  account,
  type,
}: Account): Record<'participant' | 'account' | 'account_type', string> {
  return { participant: firm.id, account, account_type: type };
}

/** Every long has its short. Futures have up to a third of the positions. */
export function openInterest(world: World, series: readonly Series[], { date, slot }: SlotDay): OpenPosition[] {
  const accounts = memoize((service: Service) => accountsIn(world, service));
  const open = openOn(series, date);
  const [futures, options] = [open.filter((each) => !each.strike), open.filter((each) => each.strike)];
  const pairs = Math.floor(world.counts.derivativePositions / 2);
  const futurePairs = Math.min(Math.floor(pairs / 3), futures.length * Math.floor(accounts('futures').length / 2));
  const time = epochDay(date) + PROGRESS[slot];
  const positionsIn = (each: Series, service: Service, count: number, notional: number): OpenPosition[] => {
    const noise = world.noise.of('derivatives').of(each.id);
    return pairsOf(accounts(service), count, noise).flatMap(([one, other], pair) => {
      const lean = noise.of(pair).drift(time, 30) * Math.sqrt(one.firm.weight * other.firm.weight);
      const quantity = Math.round((notional * lean) / (each.size * each.listing.price)) || 1;
      return [
        { holder: one, series: each, quantity },
        { holder: other, series: each, quantity: -quantity },
      ];
    });
  };
  const optionNotional = Math.min(6e7, 1e9 / Math.sqrt(pairs));
  return [
    ...futures.flatMap((each, index) => {
      const notional = each.type === 'share-future' ? 1e7 : each.listing.id === RATE_SERIES ? 1.5e9 : 3e8;
      return positionsIn(each, 'futures', dealt(futurePairs, futures.length, index), notional);
    }),
    ...options.flatMap((each, index) =>
      positionsIn(
        each,
        each.otc ? 'otci' : 'options',
        dealt(pairs - futurePairs, options.length, index),
        optionNotional,
      ),
    ),
  ];
}

/** Shares from yesterday's exercises, and the premiums of today's trades, between two members. */
function settlementFiles(world: World, positions: readonly OpenPosition[], day: SlotDay): DemoFile[] {
  const noise = world.noise.of('settlements').of(day.date);
  const share = positions.find(({ series }) => series.listing.type === 'equity')?.series;
  const sides = pairsOf(accountsIn(world, 'options'), 1, noise).flat();
  const signed = (amount: number, side: number): number => (side === 0 ? amount : -amount);
  const unsettled = sides.flatMap((holder, side): DemoRow<typeof UNSETTLED>[] => {
    if (!share) return [];
    const price = roundTo(world.market.close(share.listing, CALENDARS.tsx.previous(day.date)), 0.5);
    const quantity = signed(roundTo(noise.between(-1, 5000, 40_000), 100), side);
    return [{ ...holderCells(holder), commodity: share.commodity, underlying: share.listing.id, quantity, price }];
  });
  const premium = roundTo(noise.between(-2, 1e5, 6e5) * PROGRESS[day.slot], 0.01);
  const premiums = sides.map(({ firm }, side) => ({ participant: firm.id, amount: signed(premium, side) }));
  return [tableFile(UNSETTLED, unsettled, day), tableFile(PREMIUMS, premiums, day)];
}

export function derivativeFiles(world: World, positions: readonly OpenPosition[], day: SlotDay): DemoFile[] {
  const lastClose = new Board(world, { date: CALENDARS.tsx.previous(day.date), slot: 'eod' });
  const rows = positions.map(({ holder, series, quantity }) => {
    const coveredCall = holder.type === 'client' && series.type === 'call' && series.listing.type === 'equity';
    return {
      participant: holder.firm.id,
      account: holder.account,
      account_type: holder.type,
      contract: series.id,
      long: Math.max(0, quantity),
      short: Math.max(0, -quantity),
      covered: coveredCall && quantity < 0 ? Math.floor(-quantity / 2) : '',
      mark_price: series.strike ? '' : lastClose.future(series),
    };
  });
  const watched = world.firms.filter(({ kind }) => kind === 'broker').slice(0, 1);
  const other = watched.map(({ id }) => ({ participant: id, amount: 250_000, reason: 'Late financial filing' }));
  return [
    tableFile(CDCC_POSITIONS, rows, day),
    ...settlementFiles(world, positions, day),
    tableFile(OTHER_MARGIN, other, day),
  ];
}
