import { describe, expect, it } from 'vitest';
import { wasLimited } from '../../../shared/cdcc/funds/effective-ratio.ts';
import { money } from '../../../shared/core/money.ts';
import { contextFor } from '../../support/book.ts';
import { history, participants, rulebook, run } from './history.ts';

const M = 1_000_000;
const USUAL = {
  A: { base_im: 60 * M, residual_loss: 6 * M, clearing_fund: 15 * M },
  B: { base_im: 39 * M, residual_loss: 4 * M, clearing_fund: 9 * M },
  C: { base_im: 1 * M, residual_loss: 2 * M, clearing_fund: 1 * M },
  L: { base_im: 500 * M, residual_loss: 99 * M },
};
const MEMBERS = participants(
  'A,F,options',
  'B,F,futures',
  'C,,options futures otci fixed-income',
  'L,F,fixed-income,yes',
);

function book(days = {}, settings = {}) {
  return { ...MEMBERS, ...history('cdcc', '2022-01-04', '2024-01-31', USUAL, days), ...rulebook(settings) };
}

const loss = (date, amount) => ({ [date]: { C: { residual_loss: amount } } });

describe('clearing-fund', () => {
  it('shares 115% of the largest family loss, lifts to base deposits and leaves out limited members', async () => {
    const result = await run(book(), 'clearing-fund', '2023-06-01');
    expect([result.value('size'), result.value('total')]).toEqual(['11500000.00', '12585000.00']);
    expect(result.each('requirement')).toEqual({ A: 6_900_000, B: 4_485_000, C: 1_200_000 });
    expect(result.each('variable_deposit')).toEqual({ A: 6_875_000, B: 4_410_000, C: 0 });
    expect(result.of('A').deadline).toEqual({ due: '2023-06-02T14:00' });
  });

  // 22 business days in May and 19 in April leave 19 in March, from the 7th.
  it.each([
    ['2023-03-06', '11500000.00'],
    ['2023-03-07', '23000000.00'],
    ['2023-06-01', '11500000.00'],
  ])('looks back sixty business days before its date: a loss on %s gives %s', async (date, size) => {
    expect((await run(book(loss(date, 20 * M)), 'clearing-fund', '2023-06-01')).value('size')).toBe(size);
  });

  it.each([
    ['90% changes nothing', 10_350_000, '11500000.00'],
    ['just over 90% adds 15%', 10_350_000.01, '13225000.00'],
    ['100% adds 15%', 11_500_000, '13225000.00'],
    ['over 100% resizes', 12 * M, '13800000.00'],
  ])('a loss of %s', async (_, amount, size) => {
    const files = book(loss('2023-06-14', amount));
    const evening = await run(files, 'clearing-fund-monitor', '2023-06-14', 'eod');
    const mornings = [await run(files, 'clearing-fund', '2023-06-14'), await run(files, 'clearing-fund', '2023-06-15')];
    expect([evening, ...mornings].map((each) => each.value('size'))).toEqual([size, '11500000.00', size]);
    expect(evening.alerts).toHaveLength(size === '11500000.00' ? 0 : 1);
  });

  it('compounds its rises', async () => {
    const files = book({ ...loss('2023-06-14', 11 * M), ...loss('2023-06-20', 12 * M) });
    expect((await run(files, 'clearing-fund-monitor', '2023-06-30', 'eod')).value('size')).toBe('15208750.00');
  });

  it('makes nothing due on a banking holiday, and does not put off a deficit', async () => {
    const files = book(loss('2023-11-10', 20 * M));
    const evening = await run(files, 'clearing-fund-monitor', '2023-11-10', 'eod');
    const onTheDay = await run(files, 'clearing-fund', '2023-11-14');
    expect([evening, onTheDay].map((each) => each.of('A').deadline.due)).toEqual([
      '2023-11-14T14:00',
      '2023-11-14T14:00',
    ]);
  });

  it('with a hole and no stored sizing, stays at the last imported total', async () => {
    const result = await run(book({ '2023-05-10': null }), 'clearing-fund', '2023-06-01');
    expect([result.status, result.value('size')]).toEqual(['incomplete', '25000000.00']);
  });

  it('asks for base deposits on the first day of a new house', async () => {
    const result = await run(MEMBERS, 'clearing-fund', '2023-06-01');
    expect([result.status, result.each('requirement')]).toEqual(['complete', { A: 25_000, B: 75_000, C: 1_200_000 }]);
  });

  it("in 2014 is the largest member's average, shared by the averages, and is not monitored", async () => {
    // C's average is 2 + 360 / 60 = 8 million, of 18 in all.
    const files = book({ ...loss('2023-05-10', 362 * M), ...loss('2023-06-05', 900 * M) }, { 'cdcc.edition': 2014 });
    const result = await run(files, 'clearing-fund-monitor', '2023-06-05', 'eod');
    expect(result.value('size')).toBe('8000000.00');
    expect(result.each('requirement')).toEqual({ A: 2_666_666.67, B: 1_777_777.78, C: 3_555_555.55 });
  });
});

describe('effective-ratio', () => {
  const review = (context, date) => run(context, 'effective-ratio', date);
  const values = (result, ...names) => names.map((name) => Number(result.value(name)));
  // The usual Daily Ratio is 25 / 100, and on this day it is 44 / 100.
  const HIGH = { '2022-05-10': { A: { clearing_fund: 34 * M } } };

  it('rounds the bounds half up, and sends limited members the notice with its data', async () => {
    const result = await review(book(HIGH), '2023-01-03');
    expect(values(result, 'lower', 'upper', 'quarter_lower', 'quarter_upper')).toEqual([0.3, 0.4, 0.25, 0.25]);
    expect(values(result, 'current_ratio', 'new_ratio', 'recalibration_event')).toEqual([1.2, 1.3, 1]);
    expect(result.participants.map(({ participant }) => participant)).toEqual(['L']);
    const [{ body, tables }] = result.of('L').notices;
    expect(body.en).toMatch(/from 1\.2 to 1\.3 on 2023-04-03.*until 2023-01-17/);
    expect(body.fr).toMatch(/de 1,2 à 1,3 le 2023-04-03/);
    expect(tables[0].rows).toContainEqual(['2022-05-10', '44000000.00', '100000000.00', '0.44']);
  });

  it.each([
    ['within the bounds', '2023-01-03', { 'effectiveRatio.initial': 1.35 }, [1.35, 0]],
    ['above them', '2023-01-03', { 'effectiveRatio.initial': 1.6 }, [1.4, 1]],
    ['for information in April', '2023-04-03', {}, [1.3, 0]],
    ['binding in April by choice', '2023-04-03', { 'effectiveRatio.review': 'quarterly' }, [1.3, 1]],
  ])('a ratio %s', async (_, date, settings, expected) => {
    expect(values(await review(book(HIGH, settings), date), 'new_ratio', 'recalibration_event')).toEqual(expected);
  });

  it('takes effect a quarter after its notice, which a second run does not put off', async () => {
    const context = contextFor(book());
    for (const date of ['2023-01-03', '2023-01-20']) await review(context, date);
    const ratios = [await review(context, '2023-03-31'), await review(context, '2023-04-03')];
    expect(ratios.map((each) => each.value('current_ratio'))).toEqual(['1.2', '1.3']);
  });

  it('repeats a notice that is still running, rather than give its ratio a second date', async () => {
    const context = contextFor(book({}, { 'effectiveRatio.review': 'quarterly' }));
    await review(context, '2023-01-05');
    const april = await review(context, '2023-04-03');
    expect(april.state.notice).toEqual({ ratio: '1.3', sent: '2023-01-05', effective: '2023-04-05' });
  });

  it('leaves out a limited member that has left, and counts any other', async () => {
    const gone = { PLAN: { base_im: 400 * M }, BANK: { base_im: 100 * M, clearing_fund: 15 * M } };
    // (25 + 15) / (100 + 100). With the plan's margin it would be 40 / 600.
    expect(values(await review(book({ '2022-11-10': gone }), '2023-01-03'), 'quarter_lower')).toEqual([0.2]);
  });

  it.each([
    [120, true],
    [100, false],
  ])('takes a past member with a computed margin of 100, adjusted to %s, as limited: %s', (adjusted, expected) => {
    expect(wasLimited({ base_im: money(100), adjusted_base_im: money(adjusted) })).toBe(expected);
  });

  it('warns of a day that has no ratio', async () => {
    const idle = { '2022-05-10': { A: { base_im: 0 }, B: { base_im: 0 }, C: { base_im: 0 } } };
    expect((await review(book(idle), '2023-01-03')).faults).toMatchObject([{ code: 'no-daily-ratio' }]);
  });

  it('is not lowered over a hole', async () => {
    const result = await review(book({ '2022-05-10': null }, { 'effectiveRatio.initial': 1.6 }), '2023-01-03');
    expect([result.status, ...values(result, 'new_ratio', 'recalibration_event')]).toEqual(['incomplete', 1.6, 0]);
  });

  it('is binding once after a risk model change, on the replayed year', async () => {
    const files = book({}, { 'effectiveRatio.modelChange': '2023-05-15' });
    const context = contextFor(files);
    await expect(review(context, '2023-05-15')).rejects.toThrow(/history\/cdcc-replayed/);
    const replayed = history('cdcc', '2022-05-16', '2023-05-12', { A: { base_im: 100, clearing_fund: 50 } });
    files['history/cdcc-replayed.csv'] = replayed['history/cdcc.csv'];
    const changed = await review(context, '2023-05-15');
    expect(changed.state.notice).toEqual({ ratio: '1.5', sent: '2023-05-15', effective: '2023-08-15' });
    expect(values(await review(context, '2023-07-04'), 'lower', 'recalibration_event')).toEqual([0.3, 0]);
  });
});
