// Fast paths for the cells that programs write. Each gives up with NaN, and the general rules decide.
import { dayNumber } from './dates.ts';

const ZERO = 48;
const MINUS = 45;
const POWERS = Float64Array.from({ length: 19 }, (_, power) => Number(`1e${power}`));
const SPLITTER = 2 ** 27 + 1;

/** What rounding lost from the product of two doubles (Dekker). */
function productError(a: number, b: number, product: number): number {
  const aHigh = SPLITTER * a - (SPLITTER * a - a);
  const bHigh = SPLITTER * b - (SPLITTER * b - b);
  const aLow = a - aHigh;
  const bLow = b - bHigh;
  return aHigh * bHigh - product + aHigh * bLow + aLow * bHigh + aLow * bLow;
}

/** (head × scale + tail) / divisor, correctly rounded, for digits too many for one double. */
function longQuotient(head: number, scale: number, tail: number, divisor: number): number {
  // The product is exact: its scale's odd part, at most 5^9, and nine digits fit 53 bits together.
  const product = head * scale;
  const high = product + tail;
  const low = tail - (high - product);
  const quotient = high / divisor;
  if (low === 0) return quotient;
  const back = quotient * divisor;
  const correction = (high - back - productError(quotient, divisor, back) + low) / divisor;
  const rounded = quotient + correction * (1 + 1e-9);
  // So near a tie that the correction's own rounding could decide it.
  return rounded === quotient + correction * (1 - 1e-9) ? rounded : Number.NaN;
}

/** Up to 18 digits with an optional minus and decimal mark, as the very double that `Number` gives. */
export function plainNumber(bytes: Uint8Array, start: number, end: number, mark: number): number {
  const negative = bytes[start] === MINUS;
  let head = 0;
  let tail = 0;
  let digits = 0;
  let point = -1;
  for (let at = negative ? start + 1 : start; at < end; at += 1) {
    const digit = (bytes[at] as number) - ZERO;
    if (digit >>> 0 < 10) {
      if (digits < 9) head = (Math.imul(head, 10) + digit) | 0;
      else tail = (Math.imul(tail, 10) + digit) | 0;
      digits += 1;
    } else if (digit === mark - ZERO && point < 0) point = digits;
    else return Number.NaN;
  }
  if (point < 0) point = digits;
  if (digits === 0 || digits > 18 || point > 15) return Number.NaN;
  const divisor = POWERS[digits - point] as number;
  const value = digits <= 9 ? head / divisor : longQuotient(head, POWERS[digits - 9] as number, tail, divisor);
  return negative ? 0 - value : value;
}

function twoDigits(bytes: Uint8Array, at: number): number {
  const tens = (bytes[at] as number) - ZERO;
  const units = (bytes[at + 1] as number) - ZERO;
  return tens >>> 0 < 10 && units >>> 0 < 10 ? tens * 10 + units : -10_000;
}

/** YYYY-MM-DD as days since 1970. */
export function plainDay(bytes: Uint8Array, start: number, end: number): number {
  if (end - start !== 10 || bytes[start + 4] !== MINUS || bytes[start + 7] !== MINUS) return Number.NaN;
  const year = twoDigits(bytes, start) * 100 + twoDigits(bytes, start + 2);
  return dayNumber(year, twoDigits(bytes, start + 5), twoDigits(bytes, start + 8));
}
