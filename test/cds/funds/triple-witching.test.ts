import { expect, it } from 'vitest';
import { tripleWitching } from '../../../shared/cds/funds/triple-witching.ts';
import { CALENDARS } from '../../../shared/core/holidays.ts';

it.each([
  ['T+3', '2017-06-16', '2017-06-20', '2017-06-21'],
  ['T+3 over Christmas', '2012-12-21', '2012-12-27', '2012-12-28'],
  ['T+3 with the third Friday closed', '2008-03-20', '2008-03-25', '2008-03-26'],
  ['T+2', '2017-09-15', '2017-09-18', '2017-09-19'],
  ['T+1', '2024-06-21', '2024-06-21', '2024-06-24'],
])('finds the triple-witching days under %s', (_, tradeDate, novation, settlement) => {
  expect(tripleWitching(`${tradeDate.slice(0, 8)}01`, CALENDARS)).toEqual({ tradeDate, novation, settlement });
});
