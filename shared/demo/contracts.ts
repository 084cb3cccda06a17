import { COMMODITIES, CONTRACTS, type Contract, SPREADS, SURCHARGES } from '../book/tables/cdcc.ts';
import { groupBy } from '../core/collections.ts';
import { addMonths, type IsoDate, monthOf, startOfMonth } from '../core/dates.ts';
import { CALENDARS } from '../core/holidays.ts';
import { thirdFriday } from './cns.ts';
import { type DemoFile, type DemoRow, roundTo, tableFile } from './files.ts';
import { BOND_SERIES, INDEX, type Listing, RATE_SERIES } from './listings.ts';
import type { World } from './world.ts';

interface Term {
  readonly listed: IsoDate;
  readonly expiry: IsoDate;
}

/** A contract, open from the day that it is listed to its expiry. */
export interface Series extends Term {
  readonly id: string;
  readonly type: Contract['type'];
  readonly commodity: string;
  readonly listing: Listing;
  readonly size: number;
  readonly strike?: number;
  /** For an option on a future. */
  readonly future?: Series;
  readonly otc?: boolean;
}

const FUTURES = new Map([
  [INDEX, { commodity: 'INDEX', class: 'index', size: 200 }],
  [BOND_SERIES, { commodity: 'BOND10', class: 'bond', size: 1000 }],
  [RATE_SERIES, { commodity: 'RATE3M', class: 'rate', size: 2500 }],
]);

/** The expiries that are open on some day of the span, `open` of them at a time, `step` months apart. */
function termsOf({ from, to }: World, step: number, open: number): Term[] {
  const terms: Term[] = [];
  for (let month = startOfMonth(from); ; month = addMonths(month, 1)) {
    const listed = CALENDARS.tsx.next(thirdFriday(addMonths(month, -step * open)));
    if (listed > to) return terms;
    if (monthOf(month) % step === 0 && thirdFriday(month) >= from) terms.push({ listed, expiry: thirdFriday(month) });
  }
}

function nameOf(commodity: string, { expiry }: Term): string {
  return `${commodity}-${expiry.slice(2, 4)}${expiry.slice(5, 7)}`;
}

function futureOf(listing: Listing, term: Term): Series {
  const { commodity = listing.id, size = 100 } = FUTURES.get(listing.id) ?? {};
  const type = FUTURES.has(listing.id) ? 'future' : 'share-future';
  return { id: `${nameOf(commodity, term)}-F`, type, commodity, listing, size, ...term };
}

/** Calls and puts with strikes around the price on the eve of their listing. */
function chainOf({ market }: World, listing: Listing, term: Term, strikes: number): Series[] {
  const commodity = FUTURES.get(listing.id)?.commodity ?? listing.id;
  const price = market.close(listing, CALENDARS.tsx.previous(term.listed));
  const gap = listing.id === BOND_SERIES ? 0.01 : Math.min(0.04, 0.4 / strikes);
  const step = Math.max(0.01, Number((price * gap).toPrecision(1)));
  return Array.from({ length: strikes }, (_, index) => index - Math.floor(strikes / 2)).flatMap((steps) =>
    (['call', 'put'] as const).map((type) => {
      const strike = roundTo(roundTo(price, step) + steps * step, 0.01);
      const id = `${nameOf(commodity, term)}-${type === 'call' ? 'C' : 'P'}${strike}`;
      return { id, type, commodity, listing, size: 100, strike, ...term };
    }),
  );
}

export function seriesOf(world: World): Series[] {
  const { listings, counts } = world;
  const shares = listings.filter(({ type, age, tradedShare }) => type === 'equity' && !age && tradedShare === 1);
  const underlyings = [...listings.filter(({ id }) => id === INDEX), ...shares].slice(0, counts.optionUnderlyings);
  const [months, quarters] = [termsOf(world, 1, counts.optionExpiries), termsOf(world, 3, 3)];
  const front = termsOf(world, 3, 1);
  return [
    ...listings.filter(({ id }) => FUTURES.has(id)).flatMap((each) => quarters.map((term) => futureOf(each, term))),
    ...underlyings.slice(1, 3).flatMap((share) => front.map((term) => futureOf(share, term))),
    ...listings
      .filter(({ id }) => id === BOND_SERIES)
      .flatMap((bond) => front.map((term) => futureOf(bond, term)))
      .flatMap((future) => {
        const chain = chainOf(world, future.listing, { listed: future.listed, expiry: future.expiry }, 3);
        return chain.map((option) => ({ ...option, size: future.size, future }));
      }),
    ...underlyings
      .slice(0, 2)
      .flatMap((listing) => front.flatMap((term) => chainOf(world, listing, term, 1)))
      .map((option) => ({
        ...option,
        id: `${option.id}-OTC`,
        expiry: CALENDARS.tsx.shift(option.expiry, 7),
        otc: true,
      })),
    ...underlyings.flatMap((listing) => months.flatMap((term) => chainOf(world, listing, term, counts.strikes))),
  ];
}

export function openOn(series: readonly Series[], date: IsoDate): Series[] {
  return series.filter(({ listed, expiry }) => listed <= date && date <= expiry);
}

export function styleOf({ listing, otc }: Series): 'american' | 'european' {
  return otc || listing.id === INDEX ? 'european' : 'american';
}

/** A calendar spread between each future and the next, a butterfly over each three, and one between the rate products. */
function spreadRows(series: readonly Series[]): DemoRow<typeof SPREADS>[] {
  const futures = series.filter(({ type }) => type === 'future');
  const shapes = [
    { name: 'butterfly', ratios: [1, -2, 1], charge: 250 },
    { name: 'calendar', ratios: [1, -1], charge: 400 },
  ];
  const intra = [...groupBy(futures, ({ commodity }) => commodity).values()].flatMap((strip) =>
    shapes.flatMap(({ name, ratios, charge }) =>
      strip.slice(0, 1 - ratios.length).flatMap(({ id }, first) =>
        ratios.map((ratio, leg) => ({
          spread: `${id}-${name}`,
          kind: 'intra',
          leg: strip[first + leg]?.id,
          ratio,
          charge,
        })),
      ),
    ),
  );
  const inter = { spread: 'BOND10-RATE3M', kind: 'inter', credit: 0.3, correlation: 0.55 };
  return [...intra, { ...inter, leg: 'BOND10', ratio: 1 }, { ...inter, leg: 'RATE3M', ratio: -4 }];
}

export function contractFiles(series: readonly Series[]): DemoFile[] {
  const commodities = [...new Map(series.map((each) => [each.commodity, each.listing]))].map(([commodity, { id }]) => ({
    commodity,
    class: FUTURES.get(id)?.class ?? 'equity',
    distribution: id === RATE_SERIES ? 't4' : '',
    volatility_shock: id === BOND_SERIES ? 0.007 : '',
  }));
  const contracts = series.map((each) => ({
    contract: each.id,
    type: each.type,
    commodity: each.commodity,
    underlying: (each.future ?? each.listing).id,
    expiry: each.expiry,
    size: each.size,
    strike: each.strike,
    style: each.strike === undefined ? '' : styleOf(each),
    otc: each.otc ? 'yes' : '',
    currency: each.listing.currency,
  }));
  const surcharges = [
    { group: 'INDEX', threshold: 1500, per_unit: 15 },
    { group: 'INDEX', threshold: 6000, per_unit: 15, share_of_margin: 0.1 },
    { group: 'provincial', threshold: 1e9, share_of_margin: 0.05 },
  ];
  return [
    tableFile(COMMODITIES, commodities),
    tableFile(CONTRACTS, contracts),
    tableFile(SPREADS, spreadRows(series)),
    tableFile(SURCHARGES, surcharges),
  ];
}
