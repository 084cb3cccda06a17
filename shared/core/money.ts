import { Decimal } from 'decimal.js';
import { compareText } from './collections.ts';

/** Sixty digits keep a product of two national-scale amounts exact. */
const Exact = Decimal.clone({ precision: 60, rounding: Decimal.ROUND_HALF_UP, toExpNeg: -60, toExpPos: 60 });

export type Money = Decimal;
export type Currency = 'CAD' | 'USD';

export const ZERO: Money = new Exact(0);

/** An exact amount, not rounded. Throws on NaN and infinity, which must never reach a statement. */
export function money(amount: Money | number | string): Money {
  const exact = typeof amount === 'object' && amount.constructor === Exact ? amount : new Exact(amount);
  if (!exact.isFinite()) throw new RangeError(`${amount} is not an amount`);
  return exact;
}

const FRACTIONS = Array.from({ length: 100 }, (_, pennies) => `.${String(pennies).padStart(2, '0')}`);

/**
 * A number to some decimal places, without the cost of decimal arithmetic. Undefined where it is near enough to a
 * tie, or large enough, for the way of rounding to matter.
 */
export function plainlyRounded(amount: number, places: 2 | 10): string | undefined {
  const units = Math.abs(amount) * (places === 2 ? 1e2 : 1e10);
  if (!(units < 1e13 && Math.abs(units - Math.floor(units) - 0.5) > 0.01)) return undefined;
  if (places !== 2) return (units < 0.5 ? 0 : amount).toFixed(places);
  // Twice as quick as `toFixed`, and a national run writes a million amounts.
  const pennies = Math.round(units);
  const dollars = Math.floor(pennies / 100);
  return `${amount < 0 && pennies > 0 ? '-' : ''}${dollars}${FRACTIONS[pennies - 100 * dollars]}`;
}

/**
 * Rounds half up to the cent. A binary number is first read to a millionth of a dollar, so that
 * floating-point noise cannot put a true half cent on the lower side.
 */
export function cents(amount: Money | number): Money {
  const exact = money(typeof amount === 'number' ? (plainlyRounded(amount, 2) ?? amount.toFixed(6)) : amount);
  const rounded = exact.decimalPlaces() > 2 ? exact.toDecimalPlaces(2) : exact;
  return rounded.isZero() ? ZERO : rounded;
}

export function sum(amounts: Iterable<Money>): Money {
  let total = ZERO;
  for (const amount of amounts) total = total.plus(amount);
  return total;
}

export function atLeastZero(amount: Money): Money {
  return amount.isNegative() ? ZERO : amount;
}

export function max(first: Money, ...others: readonly Money[]): Money {
  return others.reduce((most, amount) => (amount.gt(most) ? amount : most), first);
}

export function min(first: Money, ...others: readonly Money[]): Money {
  return others.reduce((least, amount) => (amount.lt(least) ? amount : least), first);
}

/**
 * Shares a sum pro rata: each share down to the cent, then one more cent each to those that lost
 * most by it, in id order when equal. The shares add up to the rounded sum exactly.
 */
export function allocate(total: Money, weights: ReadonlyMap<string, Money>): Map<string, Money> {
  const pennies = cents(total).times(100);
  const whole = sum(weights.values());
  if (pennies.isNegative() || [...weights.values()].some((weight) => weight.lt(0))) {
    throw new RangeError('cannot allocate a negative sum, or by a negative weight');
  }
  if (pennies.isZero()) return new Map([...weights.keys()].map((id) => [id, ZERO]));
  if (whole.isZero()) throw new RangeError(`cannot allocate ${total.toFixed(2)}: every weight is zero`);

  const shares = [...weights].map(([id, weight]) => {
    const product = pennies.times(weight);
    return { id, floor: product.divToInt(whole), remainder: product.mod(whole) };
  });
  const left = pennies.minus(sum(shares.map((share) => share.floor))).toNumber();
  const lucky = new Set(
    shares.toSorted((a, b) => b.remainder.cmp(a.remainder) || compareText(a.id, b.id)).slice(0, left),
  );
  return new Map(shares.map((share) => [share.id, share.floor.plus(lucky.has(share) ? 1 : 0).div(100)]));
}
