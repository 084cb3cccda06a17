import { CNS_POSITIONS } from '../book/tables/cns.ts';
import { epochDay, type IsoDate, monthOf, nthWeekday, yearOf } from '../core/dates.ts';
import { CALENDARS, equitySettlementDate } from '../core/holidays.ts';
import { type DemoFile, roundTo, tableFile } from './files.ts';
import { type Firm, firmsIn } from './firms.ts';
import type { Listing } from './listings.ts';
import { dealt, pairsOf } from './pairs.ts';
import type { World } from './world.ts';

interface Ledger {
  readonly firm: Firm;
  readonly ledger: string;
}

export interface Holding extends Ledger {
  readonly listing: Listing;
  readonly quantity: number;
  readonly mark: number;
}

export function thirdFriday(date: IsoDate): IsoDate {
  return CALENDARS.tsx.onOrBefore(nthWeekday(yearOf(date), monthOf(date), 5, 3));
}

/** Dealers' positions swell on the day that the trades of a quarterly expiry settle. */
export function expirySurge(firm: Firm, date: IsoDate): number {
  const surges = firm.kind === 'dealer' && monthOf(date) % 3 === 0;
  return surges && date === equitySettlementDate(thirdFriday(date), CALENDARS) ? 3 : 1;
}

function ledgersOf({ firms, counts }: World): Ledger[] {
  return firmsIn(firms, 'cns').flatMap((firm) =>
    Array.from({ length: counts.ledgersEach }, (_, index) => ({ firm, ledger: `L${index + 1}` })),
  );
}

export function holdingsOn(world: World, date: IsoDate): Holding[] {
  const [ledgers, day, eve] = [ledgersOf(world), epochDay(date), CALENDARS.tsx.previous(date)];
  const surges = new Map(world.firms.map((firm) => [firm, expirySurge(firm, date)]));
  const traded = world.listings.filter((listing) => listing.type !== 'index');
  return traded.flatMap((listing, index) => {
    const noise = world.noise.of('cns').of(listing.id);
    const count = dealt(Math.floor(world.counts.cnsPositions / 2), traded.length, index);
    const close = world.market.close(listing, eve);
    return pairsOf(ledgers, count, noise).flatMap(([one, other], pair) => {
      const own = noise.of(pair);
      const wrongWay = [one, other].find(({ firm }) => firm.family !== undefined && firm.family === listing.family);
      const trend = 0.85 * own.drift(day, 45) + 0.15 * own.of('daily').drift(day, 2);
      const lean = wrongWay ? (wrongWay === one ? 0.1 : -0.1) * Math.abs(trend) : trend;
      const surge = Math.max(surges.get(one.firm) ?? 1, surges.get(other.firm) ?? 1);
      const dollars = 0.5 * listing.turnover * Math.sqrt(one.firm.weight * other.firm.weight) * surge * lean;
      const quantity = roundTo(dollars / listing.price, 100) || (lean < 0 ? -100 : 100);
      const mark = Math.max(0.01, roundTo(close * (1 + 0.003 * own.of('mark').shock(day)), 0.01));
      return [
        { firm: one.firm, ledger: one.ledger, listing, quantity, mark },
        { firm: other.firm, ledger: other.ledger, listing, quantity: -quantity, mark },
      ];
    });
  });
}

export function positionsFile(holdings: readonly Holding[], date: IsoDate): DemoFile {
  const rows = holdings.map(({ firm, ledger, listing, quantity, mark }) => ({
    participant: firm.id,
    ledger,
    security: listing.id,
    quantity,
    mark_price: mark,
  }));
  return tableFile(CNS_POSITIONS, rows, { date });
}
