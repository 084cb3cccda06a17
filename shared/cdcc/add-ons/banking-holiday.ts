import { type Figure, fact, figure, text, total } from '../../core/figure.ts';
import { type Calendars, isBankingHoliday } from '../../core/holidays.ts';
import { atLeastZero, type Money, max, min, money, ZERO } from '../../core/money.ts';
import type { Day } from '../../core/run.ts';
import { FIGURES } from '../figures.ts';

/** The member's margin in the commodities that trade on the holiday, as decimal text. */
export type HolidayMargins = {
  readonly usual: string;
  /** With one more day in the margin period. */
  readonly longer: string;
};

/** From the first run of the day before, while it can still be paid, through the holiday's intraday runs. */
export function coversBankingHoliday({ date, slot }: Day, calendars: Calendars): boolean {
  return isBankingHoliday(calendars.tsx.next(date), calendars) || (isBankingHoliday(date, calendars) && slot !== 'eod');
}

/** Between consecutive days that both have a margin. */
export function largestDailyRise(margins: readonly (Money | undefined)[]): Money {
  const rises = margins.flatMap((today, day) => {
    const before = margins[day - 1];
    return today && before?.gt(0) ? [today.div(before).minus(1)] : [];
  });
  return max(ZERO, ...rises);
}

/** CDCC Risk Manual §1.1.1.2: one more day of market risk, and the trades that the member may add meanwhile. */
export function bankingHolidayAddOn({ usual, longer }: HolidayMargins, rise: Money, cap: number): Figure {
  const margin = fact(
    text('Margin of equity and index commodities', 'Marge des groupes sur actions et indices'),
    money(usual),
  );
  return total(FIGURES.holiday, '', [
    figure(FIGURES.holidayMarketRisk, '', atLeastZero(money(longer).minus(usual)), {
      inputs: [fact(text('With one more day', 'Avec un jour de plus'), money(longer)), margin],
    }),
    figure(FIGURES.holidayNewTrades, '', money(usual).times(min(rise, money(cap))), {
      formula: text(
        'That margin × the member’s largest recent one-day rise in base margin, up to the cap.',
        'Cette marge × la plus forte hausse quotidienne récente de la marge de base du membre, jusqu’au plafond.',
      ),
      inputs: [
        margin,
        fact(text('Largest rise', 'Plus forte hausse'), rise, 'ratio'),
        fact(text('Cap', 'Plafond'), cap, 'ratio'),
      ],
    }),
  ]);
}
