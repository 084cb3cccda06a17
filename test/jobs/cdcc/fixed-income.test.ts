import { describe, expect, test } from 'vitest';
import { D, flatCurve, lossAt, margined, trade } from './book.ts';

const M = 1_000_000;
/** The margin on a million of a zero-coupon bond. */
const long = (years) => (M / 100) * lossAt(0.022, years);
const short = (years) => (-M / 100) * lossAt(0.02 / 1.1, years);
const withTrades = (trades, options) => margined({ 'fixed-income': trades, ...options });

describe('open legs', () => {
  test.each([
    ['a buy', '1030', trade('buy', 'Z1', M), long(1)],
    ['a sell', '1030', trade('sell', 'Z1', M), short(1)],
    ['a running repo', '1030', trade('repo', 'Z1', M, { start: '2022-01-10' }), long(1)],
    ['a running reverse repo', '1030', trade('reverse-repo', 'Z1', M, { start: '2022-01-10' }), short(1)],
    ['a repo that starts today', '1030', trade('repo', 'Z1', M, { start: D }), 0],
    ['the same once opened', '1030', trade('repo', 'Z1', M, { start: D, status: 'opened' }), long(1)],
    ['the same at the end of the day', 'eod', trade('repo', 'Z1', M, { start: D }), long(1)],
    ['a buy due today', '1245', trade('buy', 'Z1', M, { end: D }), long(1)],
    ['the same at the end of the day', 'eod', trade('buy', 'Z1', M, { end: D }), 0],
    ['a buy that failed last week', 'eod', trade('buy', 'Z1', M, { end: '2022-01-13', status: 'failed' }), long(1)],
  ])('%s, in the %s run', async (_, slot, row, margin) => {
    expect((await withTrades([row], { slot })).amount('fixed_income_im')).toBeCloseTo(margin, 2);
  });

  test('a past trade that is not marked as failed draws a warning', async () => {
    const { amount, fault } = await withTrades([trade('buy', 'Z1', M, { end: '2022-01-13' })]);
    expect([amount('fixed_income_im'), fault('settled-trade').participants]).toEqual([0, ['A']]);
  });
});

describe('expected shortfall', () => {
  test('bonds of one curve offset, and those of two do not', async () => {
    const { amount } = await withTrades([trade('buy', 'Z2', M), trade('sell', 'Z1', M), trade('sell', 'ON', M)], {
      bonds: ['ON,provincial,CAD,0,2023-01-20,ontario'],
      quotes: ['ON,98'],
      rulebook: ['fi.buffer:ontario,1.5'],
      files: { 'market/curves/ontario/zero.csv': flatCurve([0.02, 0.02, 0.022, 0.02]) },
    });
    expect(amount('risk_group_im', 'FIRM/canada')).toBeCloseTo(long(2) - long(1), 2);
    expect(amount('risk_group_im', 'FIRM/ontario')).toBeCloseTo(1.5 * short(1), 2);
  });

  test.each([
    ['an index ratio', 'Z1,canada,CAD,0,2023-01-20,canada,1.4', 1.4],
    ['USD/CAD', 'Z1,us-treasury,USD,0,2023-01-20,canada', 1.25],
  ])('%s multiplies the margin', async (_, bond, factor) => {
    expect((await withTrades([trade('buy', 'Z1', M)], { bonds: [bond] })).amount('fixed_income_im')).toBeCloseTo(
      factor * long(1),
      2,
    );
  });

  test('a rate of zero refuses the run if the curve is held, naming fi.shift, which cures it', async () => {
    const book = {
      files: { 'market/curves/canada/zero.csv': flatCurve([0, 0, 0.002, 0]) },
      positions: ['B,FIRM,firm,F1,1,0,,100'],
    };
    await expect(withTrades([trade('buy', 'Z1', M)], book)).rejects.toMatchObject({
      name: 'Refusal',
      faults: [{ code: 'rate-not-positive', cause: expect.stringContaining('fi.shift') }],
    });
    expect((await withTrades([], book)).amount('requirement', '', 'B')).toBe(100);
    const shifted = await withTrades([trade('buy', 'Z1', M)], { ...book, rulebook: ['fi.shift,0.02'] });
    // 2% × 1.1 − 2% is 0.2%.
    expect(shifted.amount('fixed_income_im')).toBeCloseTo(M * (1 - Math.exp(-0.002)), 2);
  });

  test.each([
    // From 0.1% to 0.5% is +400%, which takes today's 0.6% up by 240 bp against a real 40.
    [[0.001, 0.001, 0.005, 0.006], /by 240 bp, where its largest real move is 40 bp.*fi\.shift/],
    [[0.02, 0.02, 0.022, 0.02], /^$/],
  ])('a shock of over three times the real move draws a warning: %j', async (rates, cause) => {
    const { fault } = await withTrades([trade('buy', 'Z1', M)], {
      files: { 'market/curves/canada/zero.csv': flatCurve(rates) },
    });
    expect(fault('outsized-rate-shock')?.cause ?? '').toMatch(cause);
  });

  test.each([
    ['long-repo', trade('repo', 'Z2', M, { start: '2022-01-10', end: '2023-01-11' }), []],
    ['past-maturity', trade('repo', 'Z1', M, { start: '2022-12-01', end: '2023-01-23' }), []],
    ['small-issue', trade('buy', 'Z1', M), ['Z1,canada,CAD,0,2023-01-20,canada,,249999999']],
  ])('an unacceptable trade is margined with the warning %s', async (code, row, bonds) => {
    const { result, withheld } = await withTrades([row], { bonds });
    expect(withheld).toEqual([]);
    expect(result.faults).toMatchObject([{ code, severity: 'warning', participants: ['A'] }]);
  });
});

describe('mismatched settlement', () => {
  test.each([
    ['a receipt due today', '1030', [trade('buy', 'Z1', M, { end: D }), trade('sell', 'Z1', M)], short(1)],
    ['nothing due', '1030', [trade('buy', 'Z1', M, { end: '2022-01-21' }), trade('sell', 'Z1', M)], 0],
    [
      'the same at the end of the day',
      'eod',
      [trade('buy', 'Z1', M, { end: '2022-01-21' }), trade('sell', 'Z1', M)],
      short(1),
    ],
    [
      'a failed delivery',
      '1030',
      [trade('buy', 'Z1', M), trade('sell', 'Z1', M, { end: '2022-01-13', status: 'failed' })],
      long(1),
    ],
    ['an opening leg', '1030', [trade('repo', 'Z1', M, { start: D })], long(1)],
    [
      'an opening leg with a delivery, together',
      '1030',
      [trade('repo', 'Z1', M, { start: D }), trade('sell', 'Z2', M, { end: D }), trade('buy', 'Z2', M)],
      long(1) + long(2),
    ],
  ])('%s', async (_, slot, trades, rise) => {
    expect((await withTrades(trades, { slot })).amount('mismatch_addon')).toBeCloseTo(rise, 2);
  });

  test('legs are due over a banking holiday, by the next settlement day', async () => {
    const trades = [trade('buy', 'Z1', M, { end: '2022-11-14' }), trade('sell', 'Z1', M, { end: '2022-11-15' })];
    const { amount } = await withTrades(trades, { date: '2022-11-10', slot: 'eod' });
    expect(amount('mismatch_addon')).toBeCloseTo(short(71 / 365), 2);
  });
});

describe('variation margin', () => {
  // The term is 73 days, a fifth of a year, and 30 are left.
  const term = { start: '2021-12-08', end: '2022-02-19', cash: 970_000, rate: 0.01 };
  const repurchase = 970_000 * (1 + 0.01 / 5);
  const rateRequirement = (floating) => (970_000 * (floating - 0.01) * 30) / 365;

  test('a buyer owes the fall in price, and a delivery under a future owes nothing', async () => {
    const { amount } = await withTrades([
      trade('buy', 'Z1', M, { cash: 985_000.25 }),
      trade('sell', 'Z2', M, { delivery: 'yes' }),
    ]);
    expect([amount('price_valuation'), amount('fixed_income_vm')]).toEqual([5000.25, 5001]);
  });

  test.each([
    ['reverse-repo', 1],
    ['repo', -1],
  ])('the %s side', async (type, side) => {
    const { amount } = await withTrades([trade(type, 'Z1', M, term)]);
    expect(amount('price_valuation')).toBeCloseTo(side * (980_000 - repurchase), 2);
    expect(amount('repo_rate_requirement')).toBeCloseTo(side * rateRequirement(0.02), 2);
    expect(amount('fixed_income_vm')).toBe(Math.ceil(side * (980_000 - repurchase + rateRequirement(0.02))));
    expect(amount('requirement')).toBe(amount('fixed_income_im'));
  });

  test('the floating rate is the ois curve, where there is one', async () => {
    const { amount } = await withTrades([trade('reverse-repo', 'Z1', M, term)], {
      files: { 'market/curves/ois/zero.csv': flatCurve([0.005]) },
    });
    expect(amount('repo_rate_requirement')).toBeCloseTo(rateRequirement(0.005), 2);
  });

  test('market value has accrued interest, and a coupon paid during the repo counts with its repurchase price', async () => {
    const { amount } = await withTrades([trade('reverse-repo', 'Z1', M, term)], {
      bonds: ['Z1,canada,CAD,0.0365,2025-02-01,canada'],
    });
    // 172 days since August 1 at 100 a day; the coupon of February 1 is 18,250.
    expect(amount('price_valuation')).toBeCloseTo(980_000 + 17_200 - (repurchase + 18_250), 2);
  });

  test('before its start a repo owes its interest, whatever the price', async () => {
    const { amount } = await withTrades([trade('repo', 'Z1', M, { ...term, start: '2022-02-01', end: '2022-04-15' })]);
    expect(amount('price_valuation')).toBeCloseTo(repurchase - 970_000, 2);
  });

  test('securities received are charged 2% or their own rate, and what is no longer owed is suggested for return', async () => {
    const { amount, table } = await withTrades([trade('buy', 'Z1', 100 * M, { cash: 97_040_000 })], {
      'received-securities': ['A,Z1,1000000', 'A,Z2,500000'],
      rulebook: ['cdcc.deliveryRate:Z2,0.05'],
    });
    expect(amount('vm_delivery_addon')).toBe(0.02 * 980_000 + 0.05 * 480_000);
    // It holds 1,460,000 and is owed 960,000; 500,000 / 0.98 is 510,204.08.
    expect(table('securities-to-return')).toEqual([['Z1', '510205', '500000.90']]);
  });
});

test('with no pledges, a member that owes variation margin at the end of the day is told when it is due', async () => {
  // Bought for 1,000,000 and worth 980,000.
  const trades = [trade('buy', 'Z1', M), trade('sell', 'Z1', M, { holder: 'B,FIRM,firm' })];
  const { own } = await withTrades(trades, { slot: 'eod' });
  expect(own('A').notices).toMatchObject([
    { body: { en: expect.stringContaining('$20,000.00') }, deadline: { due: '2022-01-21T09:30' } },
  ]);
  expect(own('B').notices).toEqual([]);
  const files = { [`cdcc/${D}/eod/pledges.csv`]: 'participant,fund,asset,quantity\n' };
  for (const options of [{ slot: '1245' }, { slot: 'eod', files }])
    expect((await withTrades(trades, options)).own('A').notices).toEqual([]);
});
