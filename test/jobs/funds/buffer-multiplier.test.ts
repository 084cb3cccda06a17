import { describe, expect, it } from 'vitest';
import { CALENDARS } from '../../../shared/core/holidays.ts';
import { participants, rulebook, run } from './history.ts';

/** The rate rises by a share one day and falls by it the next, so the share is that day's volatility. */
function book(moveOn, settings = {}) {
  let rate = 0.03;
  const rows = CALENDARS.tsx.between('2021-10-01', '2023-06-30').map((date, day) => {
    rate *= 1 + (day % 2 ? moveOn(date) : -moveOn(date));
    return `${date},${rate.toFixed(12)},${rate.toFixed(12)}`;
  });
  return {
    ...participants('A,,fixed-income'),
    'reference/bonds.csv': 'security,class,currency,coupon,maturity,curve\nCA30,canada,CAD,0.02,2030-06-01,canada',
    'market/prices/CA30.csv': 'date,close\n2021-10-01,100\n2023-05-31,100',
    'market/curves/canada/zero.csv': ['Date,ZC100YR,ZC1000YR', ...rows].join('\n'),
    ...rulebook({ 'fi.mpor': 1, 'fi.decay': 0.01, 'fi.warmup': 5, 'bufferMultiplier.years': 1, ...settings }),
  };
}

const calmFrom = (start, move) => (date) => (date >= start ? move : 0.02);

async function review(files) {
  const result = await run(files, 'buffer-multiplier', '2023-06-01');
  const names = ['indicated_buffer', 'proposed_buffer', 'awaiting_approval'];
  return { ...result, levels: names.map((name) => Number(result.value(name, 'canada'))) };
}

describe('buffer-multiplier', () => {
  it.each([
    ['steady volatility needs none', calmFrom('2023-02-27', 0.02), [1, 1, 0]],
    ['high volatility stops at the floor', calmFrom('2023-02-27', 0.05), [1, 1, 0]],
    // In May the year's average is about 0.75 × 0.02 + 0.25 × 0.015, which is 1.25 times 0.015.
    ['three calm months propose it', calmFrom('2023-02-27', 0.015), [1.25, 1.25, 1]],
    ['a very calm spell stops at the cap', calmFrom('2023-02-27', 0.004), [1.5, 1.5, 1]],
    ['two calm months are not enough', calmFrom('2023-03-31', 0.004), [1.5, 1, 0]],
  ])('%s', async (_, moveOn, levels) => {
    expect((await review(book(moveOn))).levels).toEqual(levels);
  });

  it('says which row approves it, and is content once that is there', async () => {
    const calm = calmFrom('2023-02-27', 0.004);
    expect((await review(book(calm))).alerts[0].message).toContain('"fi.buffer:canada,1.5,2023-06-02"');
    const approved = await review(book(calm, { 'fi.buffer:canada': 1.5 }));
    expect([approved.levels, approved.alerts]).toEqual([[1.5, 1.5, 0], []]);
  });

  it('warns when the curve is shorter than the average', async () => {
    const result = await review(book(() => 0.02, { 'bufferMultiplier.years': 10 }));
    expect(result.fault('short-history').cause).toContain('curve canada');
  });
});
