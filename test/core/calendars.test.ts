import * as fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Calendar } from '../../shared/core/calendar.ts';
import { addDays, addMonths, isIsoDate, weekday } from '../../shared/core/dates.ts';
import { CALENDARS, calendarsWith, equitySettlementDate, isBankingHoliday } from '../../shared/core/holidays.ts';
import { addMinutes, instantOf, inToronto } from '../../shared/core/toronto.ts';

const weekdays = new Calendar((date) => weekday(date) % 6 !== 0);
const closed = (name, year) =>
  weekdays
    .between(`${year}-01-01`, `${year}-12-31`)
    .filter((date) => !CALENDARS[name].isOpen(date))
    .map((date) => date.slice(5))
    .join(' ');

describe('calendars', () => {
  it.each([
    // OpenGamma Strata's list for Toronto, and the days on which the TSX did not trade.
    ['settlement', 2025, '01-01 02-17 04-18 05-19 07-01 08-04 09-01 09-30 10-13 11-11 12-25 12-26'],
    ['tsx', 2022, '01-03 02-21 04-15 05-23 07-01 08-01 09-05 10-10 12-26 12-27'],
    // No Family Day yet; Canada Day on a Sunday.
    ['tsx', 2001, '01-01 04-13 05-21 07-02 08-06 09-03 09-11 09-12 10-08 12-25 12-26'],
    // Christmas on a Saturday pushes both days into the next week.
    ['settlement', 2021, '01-01 02-15 04-02 05-24 07-01 08-02 09-06 09-30 10-11 11-11 12-27 12-28'],
    // New Year on a Sunday moves; Veterans Day on a Saturday is not made up.
    ['fedwire', 2023, '01-02 01-16 02-20 05-29 06-19 07-04 09-04 10-09 11-23 12-25'],
  ])('closes %s in %d on the known days', (name, year, days) => expect(closed(name, year)).toBe(days));

  it.each(['2008-03-21', '2011-04-22', '2019-04-19', '2024-03-29', '2038-04-23'])('closes on Good Friday %s', (date) =>
    expect(CALENDARS.tsx.isOpen(date)).toBe(false),
  );

  it.each([
    // TMX operations notice 2022-021.
    ['2022-09-28', '2022-10-03'],
    ['2022-09-29', '2022-10-04'],
    ['2022-09-30', '2022-10-04'],
    // The last trades under T+3 and T+2 settle with the first under the next cycle.
    ['2017-09-01', '2017-09-07'],
    ['2017-09-05', '2017-09-07'],
    ['2024-05-24', '2024-05-28'],
    ['2024-05-27', '2024-05-28'],
  ])('settles a trade of %s on %s', (trade, settles) => expect(equitySettlementDate(trade, CALENDARS)).toBe(settles));

  it('knows a banking holiday from a full one', () => {
    expect(
      ['2023-11-13', '2023-10-02', '2020-09-30', '2023-12-25'].map((date) => isBankingHoliday(date, CALENDARS)),
    ).toEqual([true, true, false, false]);
  });

  it('takes corrections, and closes settlement with the exchange', () => {
    const { tsx, settlement } = calendarsWith([
      { date: '2024-03-13', calendar: 'tsx', open: false },
      { date: '2024-11-11', calendar: 'settlement', open: true },
    ]);
    expect([tsx.isOpen('2024-03-13'), settlement.isOpen('2024-03-13'), settlement.isOpen('2024-11-11')]).toEqual([
      false,
      false,
      true,
    ]);
  });

  it('shifts by exactly that many open days, and back', async () => {
    await fc.assert(
      fc.property(fc.nat(9000), fc.nat(40), (offset, days) => {
        const { settlement } = CALENDARS;
        const from = settlement.onOrAfter(addDays('2005-01-01', offset));
        const to = settlement.shift(from, days);
        expect([settlement.between(from, to).length, settlement.shift(to, -days)]).toEqual([days + 1, from]);
      }),
    );
  });
});

describe('dates and times', () => {
  it('keeps a month-end within the shorter month', () => {
    expect([addMonths('2024-02-29', -12), addMonths('2023-10-31', 4)]).toEqual(['2023-02-28', '2024-02-29']);
  });

  it('accepts real dates only', () => {
    expect(['2024-02-29', '2023-02-29', '2024-13-01', '2024-1-1'].map(isIsoDate)).toEqual([true, false, false, false]);
  });

  it('follows Toronto through daylight saving', () => {
    expect([inToronto('2024-01-15T12:00:00Z'), inToronto('2024-07-15T03:00:00Z')]).toEqual([
      '2024-01-15T07:00',
      '2024-07-14T23:00',
    ]);
    expect(instantOf('2024-07-15T10:00')).toBe('2024-07-15T10:00:00-04:00');
    expect(addMinutes('2024-03-10T01:30', 60)).toBe('2024-03-10T03:30');
  });
});
