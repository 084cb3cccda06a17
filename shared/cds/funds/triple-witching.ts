import { addMonths, type IsoDate, monthOf, nthWeekday, startOfQuarter, yearOf } from '../../core/dates.ts';
import { type Calendars, equitySettlementDate } from '../../core/holidays.ts';
import type { Money } from '../../core/money.ts';

const FRIDAY = 5;

export interface TripleWitching {
  readonly tradeDate: IsoDate;
  /** The business day before settlement. Under T+1 it is the trade date. */
  readonly novation: IsoDate;
  readonly settlement: IsoDate;
}

/** CDS Risk Procedures §9.3: the triple witching of a date's calendar quarter, or of one some quarters before. */
export function tripleWitching(date: IsoDate, calendars: Calendars, quartersBack = 0): TripleWitching {
  const month = addMonths(startOfQuarter(date), 2 - 3 * quartersBack);
  const tradeDate = calendars.tsx.onOrBefore(nthWeekday(yearOf(month), monthOf(month), FRIDAY, 3));
  const settlement = equitySettlementDate(tradeDate, calendars);
  return { tradeDate, novation: calendars.settlement.previous(settlement), settlement };
}

export function isWitchingMonth(date: IsoDate): boolean {
  return monthOf(date) % 3 === 0;
}

export function isWitchingDay(date: IsoDate, calendars: Calendars): boolean {
  if (!isWitchingMonth(date)) return false;
  const { novation, settlement } = tripleWitching(date, calendars);
  return date === novation || date === settlement;
}

/** No spike can be shown against a day whose figure is unknown. */
export function isSpike(amount: Money | undefined, usual: Money | undefined, ratio: number): boolean {
  return amount !== undefined && usual !== undefined && amount.gt(0) && amount.gte(usual.times(ratio));
}
