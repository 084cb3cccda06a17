import { nth } from '../core/collections.ts';
import { dateOf, dayOfMonth, daysBetween, epochDay, type IsoDate, monthOf, yearOf } from '../core/dates.ts';
import { DAYS_PER_YEAR } from './curve.ts';

export interface BondTerms {
  /** A fraction a year, paid in halves. 0 for a bill or a strip. */
  readonly coupon: number;
  readonly maturity: IsoDate;
}

/** Payments per 100 of nominal, in date order. */
export interface CashFlows {
  /** From the valuation date. */
  readonly days: readonly number[];
  readonly amounts: readonly number[];
}

export type Accrual = 'canadian' | 'actual/actual';

const PAR = 100;
const monthStarts = new Map<number, number>();

/** The epoch day that starts a month, counted from January 1970. Remembered, as date strings are slow. */
function monthStart(month: number): number {
  let day = monthStarts.get(month);
  if (day === undefined) {
    day = epochDay(dateOf(1970, month + 1, 1));
    monthStarts.set(month, day);
  }
  return day;
}

/** Days from `date` to each coupon date: the last on or before it, then all that follow. */
function couponDays(maturity: IsoDate, date: IsoDate, payDay: number = dayOfMonth(maturity)): number[] {
  const today = epochDay(date);
  const days: number[] = [];
  for (let month = (yearOf(maturity) - 1970) * 12 + monthOf(maturity) - 1; ; month -= 6) {
    const day = Math.min(monthStart(month) + payDay, monthStart(month + 1)) - 1 - today;
    days.push(day);
    if (!(day > 0)) return days.reverse();
  }
}

/** What is paid after `date`: semi-annual coupons counted back from maturity, and the principal. */
export function cashFlows({ coupon, maturity }: BondTerms, date: IsoDate): CashFlows {
  const remaining = couponDays(maturity, date).slice(1);
  const days = coupon === 0 ? remaining.slice(-1) : remaining;
  return { days, amounts: days.map((_, index) => (PAR * coupon) / 2 + (index === days.length - 1 ? PAR : 0)) };
}

/** Per 100 of nominal: the coupons paid after `from`, up to and including `to`. */
export function couponsPaid({ coupon, maturity }: BondTerms, from: IsoDate, to: IsoDate): number {
  const span = daysBetween(from, to);
  return (couponDays(maturity, from).filter((day) => day > 0 && day <= span).length * PAR * coupon) / 2;
}

/** Per 100 of nominal; 0 on a coupon date and from maturity on. */
export function accruedInterest({ coupon, maturity }: BondTerms, date: IsoDate, accrual: Accrual): number {
  if (date >= maturity) return 0;
  // A Treasury that matures at a month's end pays at every month's end: February 28, then August 31.
  const monthEnd = accrual === 'actual/actual' && maturity === dateOf(yearOf(maturity), monthOf(maturity) + 1, 0);
  const days = couponDays(maturity, date, monthEnd ? 31 : dayOfMonth(maturity));
  const [elapsed, left] = [Math.abs(nth(days, 0)), nth(days, 1)];
  if (accrual === 'actual/actual') return (PAR * coupon * elapsed) / (2 * (elapsed + left));
  return PAR * coupon * (elapsed < DAYS_PER_YEAR / 2 ? elapsed / DAYS_PER_YEAR : 1 / 2 - left / DAYS_PER_YEAR);
}
