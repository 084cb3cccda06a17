import { nth } from '../core/collections.ts';
import { addMonths, type IsoDate } from '../core/dates.ts';
import { CALENDARS } from '../core/holidays.ts';
import { csvFile, type DemoFile } from './files.ts';
import type { Listing } from './listings.ts';
import { CURVES, TENORS } from './rates.ts';
import type { World } from './world.ts';

const HEADER = ['date', 'security', 'close', 'volume'];
/** The buffer multiplier averages ten years of volatility, after a warm-up. */
const CURVE_MONTHS = 138;
const BOND_PRICE_DAYS = 5;
const SECURITIES_PER_FILE = 100;
const LONGEST_LINE = 64;
const [ZERO, POINT, COMMA, NEWLINE] = [48, 46, 44, 10];

function putText(bytes: Uint8Array, start: number, text: string): number {
  for (let at = 0; at < text.length; at += 1) bytes[start + at] = text.charCodeAt(at);
  return start + text.length;
}

function putDigits(bytes: Uint8Array, start: number, whole: number, least: number): number {
  let end = start + 1;
  for (let rest = whole; rest > 9 || end - start < least; rest = (rest / 10) | 0) end += 1;
  for (let at = end - 1, rest = whole; at >= start; at -= 1, rest = (rest / 10) | 0) bytes[at] = ZERO + (rest % 10);
  return end;
}

/** A national book has 25 million of these lines, and joining strings would take most of its time. */
function priceLines({ market }: World, listing: Listing, days: readonly IsoDate[]): string {
  const [from = '', to = from] = [days[0], days.at(-1)];
  const [closes, volumes] = [market.cents(listing, from, to), market.volumes(listing, from, to)];
  const [bytes, id] = [Buffer.allocUnsafe(days.length * LONGEST_LINE), `,${listing.id},`];
  let end = 0;
  for (let day = 0; day < days.length; day += 1) {
    const cents = nth(closes, day) | 0;
    end = putDigits(bytes, putText(bytes, putText(bytes, end, days[day] ?? ''), id), (cents / 100) | 0, 1);
    bytes[end++] = POINT;
    end = putDigits(bytes, end, cents % 100, 2);
    bytes[end++] = COMMA;
    if (listing.type !== 'index') end = putDigits(bytes, end, nth(volumes, day) | 0, 1);
    bytes[end++] = NEWLINE;
  }
  return bytes.toString('latin1', 0, end);
}

function bondPrices({ bonds, rates }: World, date: IsoDate): string[][] {
  const live = bonds.filter((bond) => bond.maturity > date);
  return live.map((bond) => [date, bond.security, rates.cleanPrice(bond, date).toFixed(3), '']);
}

function curveFiles({ rates }: World, name: string, days: readonly IsoDate[]): DemoFile[] {
  const header = ['Date', ...TENORS.map((years) => `ZC${String(years * 100).padStart(3, '0')}YR`)];
  return CURVES.map((curve) => {
    const rows = days.map((date) => [date, ...Array.from(rates.curve(curve, date).rates)]);
    return csvFile(`market/curves/${curve}/${name}.csv`, header, rows);
  });
}

/** The market data from before the first day. */
export function* pastPriceFiles(world: World): Iterable<DemoFile> {
  const { listings, pastDays, market } = world;
  for (let start = 0; start < listings.length; start += SECURITIES_PER_FILE) {
    const lines = listings
      .slice(start, start + SECURITIES_PER_FILE)
      .map((listing) => priceLines(world, listing, pastDays.slice(-(listing.age ?? pastDays.length))));
    const part = String(start / SECURITIES_PER_FILE + 1).padStart(3, '0');
    yield { path: `market/prices/history-${part}.csv`, content: [`${HEADER.join(',')}\n`, ...lines].join('') };
  }
  const rates = pastDays.map((date) => [date, market.usdCad(date)]);
  yield csvFile('market/fx/history.csv', ['date', 'usdcad'], rates);
  const bondRows = pastDays.slice(-BOND_PRICE_DAYS).flatMap((date) => bondPrices(world, date));
  yield csvFile('market/prices/history-bonds.csv', HEADER, bondRows);
  const decade = world.size === 'small' ? [] : CALENDARS.tsx.between(addMonths(world.from, -CURVE_MONTHS), world.eve);
  yield* curveFiles(world, 'history', decade.length > pastDays.length ? decade : pastDays);
}

/** One evening's feed. */
export function* dayPriceFiles(world: World, date: IsoDate): Iterable<DemoFile> {
  const { listings, market } = world;
  const rows = listings.map((listing) => {
    const volume = listing.type === 'index' ? '' : nth(market.volumes(listing, date, date), 0);
    return [date, listing.id, market.close(listing, date).toFixed(2), volume];
  });
  yield csvFile(`market/prices/${date}.csv`, HEADER, [...rows, ...bondPrices(world, date)]);
  yield* curveFiles(world, date, [date]);
  yield csvFile(`market/fx/${date}.csv`, ['date', 'usdcad'], [[date, market.usdCad(date)]]);
}
