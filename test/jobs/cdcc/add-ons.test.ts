import { describe, expect, test } from 'vitest';
import { CALENDARS } from '../../../shared/core/holidays.ts';
import { blackScholes } from '../../../shared/pricing/black-scholes.ts';
import { csv, lossAt, margined, T, trade } from './book.ts';

const history = (rows) => ({ 'history/cdcc.csv': csv('date,participant,base_im,residual_loss,clearing_fund', rows) });

describe('market liquidity', () => {
  const surcharges = ['IX,0,1', 'IX,12,2,0.1'];

  test.each([
    // Size |10 − 4| + 6 = 12 is not above 12.
    [6, 12 * 1],
    // The margin is (10 − 7) × 100 in one account and 400 in the other.
    [7, 13 * 2 + 0.1 * 700],
  ])('with %d of a second contract', async (second, charge) => {
    const positions = ['A,FIRM,firm,F1,10,0,,100', `A,FIRM,firm,F2,0,${second},,100`, 'A,C,client,F1,0,4,,100'];
    expect((await margined({ surcharges, positions })).amount('mlr_addon')).toBe(charge);
  });

  test('a curve is sized by nominal, and unsettled items have no size', async () => {
    const { amount } = await margined({
      surcharges: [...surcharges, 'canada,1000000,0.001'],
      unsettled: ['A,FIRM,firm,IX,AAA,5000,100'],
      'fixed-income': [trade('buy', 'Z1', 800_000), trade('sell', 'Z2', 700_000)],
    });
    expect(amount('mlr_addon')).toBe(1500);
  });
});

test('wrong-way risk is netted within a product and an account, and no further', async () => {
  const { amount } = await margined({
    contracts: [
      'C,call,EQ,OWN,2023-01-20,100,100,european',
      'P,put,EQ,OWN,2023-01-20,100,90,european',
      'SF,share-future,EQ,OWN,2030-01-01,100',
    ],
    quotes: ['C,9,0.2', 'P,3,0.2', 'SF,101'],
    positions: [
      'A,X,firm,C,0,2',
      'A,X,firm,P,0,1',
      'A,X,firm,SF,0,5,,101',
      'A,Y,firm,SF,1,0,,101',
      'B,X,firm,SF,1,0,,101',
    ],
    unsettled: ['A,X,firm,EQ,OWN,30,95', 'A,X,firm,EQ,AAA,1000,95'],
  });
  expect(amount('wwr_addon')).toBe(100 * (90 - 3) - 2 * 100 * 9 + 30 * 100 + 100 * 101);
  expect(amount('wwr_addon', '', 'B')).toBe(0);
});

describe('intraday variation margin', () => {
  test.each([
    ['above both', 200_000, 106, 12_000_000],
    ['at the floor', 200_000, 105, 0],
    ['at a quarter of the margin', 1_000_000, 102.5, 0],
    ['a gain', 200_000, 90, 0],
  ])('a futures loss %s', async (_, long, mark, charge) => {
    expect((await margined({ positions: [`A,FIRM,firm,F1,${long},0,,${mark}`] })).amount('intraday_vm_addon')).toBe(
      charge,
    );
  });

  test('fixed income is tested apart from futures', async () => {
    const { amount } = await margined({
      positions: ['A,FIRM,firm,F1,200000,0,,90'],
      'fixed-income': [trade('buy', 'Z1', 1e9, { mark: 99.5 })],
    });
    expect(amount('intraday_vm_addon')).toBe(1e7 * 1.5);
  });
});

test('the requirement adds premiums owed, margin above capital and discretionary margin', async () => {
  const { amount } = await margined({
    participants: ['A,A,,futures,,700'],
    positions: ['A,FIRM,firm,F1,10,0,,101'],
    premiums: ['A,50.25', 'A,-20', 'B,-5'],
    'other-margin': ['A,7,late reports', 'A,4,on watch'],
  });
  expect(['premium_addon', 'capital_addon', 'other_addon', 'requirement'].map((name) => amount(name))).toEqual([
    30.25,
    300,
    11,
    1000 + 30.25 + 300 + 11,
  ]);
  expect(amount('requirement', '', 'B')).toBe(0);
});

describe('the banking holiday of Friday 2022-11-11', () => {
  const positions = ['A,FIRM,firm,F1,100,0,,100', 'A,FIRM,firm,G1,500,0,,100'];
  const extraDay = 10_000 * (Math.sqrt(3 / 2) - 1);

  test.each([
    ['2022-11-09', 'eod', 0],
    ['2022-11-10', '0715', extraDay],
    ['2022-11-10', 'eod', extraDay],
    ['2022-11-11', '1245', extraDay],
    ['2022-11-11', 'eod', 0],
  ])('%s %s charges a third day on the index alone', async (date, slot, charge) => {
    const { amount } = await margined({ date, slot, positions });
    expect(amount('holiday_addon')).toBeCloseTo(charge, 2);
    expect(amount('base_im')).toBe(60_000);
  });

  test.each([
    [[100, 104, 52, 53], 0.04],
    [[100, 130], 0.1],
    [[100, 90], 0],
    [[100, 200, ...Array(60).fill(200)], 0],
    [[100, 105, ...Array(59).fill(105)], 0.05],
  ])('new trades are charged the largest one-day rise in 60 days, up to the cap: case %#', async (margins, rise) => {
    const { tsx } = CALENDARS;
    const rows = margins.map((margin, day) => `${tsx.shift('2022-11-10', day - margins.length)},A,${margin},0,0`);
    const { amount } = await margined({ date: '2022-11-10', positions, files: history(rows) });
    expect(amount('holiday_addon')).toBeCloseTo(extraDay + 10_000 * rise, 2);
  });
});

describe('stress', () => {
  const crash = ['crash,price,*,-0.3', 'rally,price,*,0.25'];

  test("the firm's surplus covers a client, and a client's covers nobody", async () => {
    const { amount } = await margined({
      scenarios: ['crash,price,*,-0.3'],
      positions: ['A,C1,client,F1,10,0,,100', 'A,C2,client,F1,0,10,,100', 'A,FIRM,firm,F1,0,1,,100'],
    });
    expect(amount('residual_loss')).toBe(3000 - 1000 + (-300 - 100));
  });

  const family = { participants: ['B,B,FAM,futures,,1e12'], scenarios: crash };
  const opposite = ['A,FIRM,firm,F1,1,0,,100', 'B,FIRM,firm,F1,0,10,,100'];

  test("affiliates take their family's worst scenario", async () => {
    const { amount, result } = await margined({ ...family, positions: opposite });
    expect([amount('residual_loss'), amount('residual_loss', '', 'B')]).toEqual([0, 2500 - 1000]);
    expect(result.state.scenarios).toEqual({ A: 'rally', B: 'rally' });
  });

  test('a member whose affiliate is withheld takes its own worst', async () => {
    const { amount } = await margined({ ...family, positions: [...opposite, 'B,FIRM,firm,NONE,1,0'] });
    expect(amount('residual_loss')).toBe(300 - 100);
  });

  test('an option is revalued from its model price, today, at no less than 1% volatility', async () => {
    const { amount } = await margined({
      contracts: ['C,call,EQ,AAA,2023-01-20,100,100,european'],
      quotes: ['C,55,0.2'],
      scenarios: ['crush,volatility,EQ,-0.5'],
      positions: ['L,FIRM,firm,C,1,0'],
    });
    const priceAt = (volatility) =>
      blackScholes(
        { type: 'call', strike: 100, rate: 0.02, dividendYield: 0 },
        { underlying: 100, volatility, years: 1 },
      );
    expect(amount('stress_loss', '', 'L')).toBeCloseTo(100 * (priceAt(0.2) - priceAt(0.01)), 2);
  });

  test('a Limited Clearing Member pays the Effective Ratio, and what neither that nor the fund covers', async () => {
    const { amount } = await margined({
      scenarios: ['rout,yield,*,0.01', 'rout,price,*,-0.5'],
      'fixed-income': [trade('buy', 'Z1', 1e6, { holder: 'L,FIRM,firm' })],
      files: history([`${T},A,0,0,3000`, `${T},B,0,0,1000`]),
    });
    const adjusted = 1.2 * 1e4 * lossAt(0.022, 1);
    const own = (name) => amount(name, '', 'L');
    expect(own('adjusted_base_im')).toBeCloseTo(adjusted, 1);
    expect(own('uncovered_addon')).toBeCloseTo(1e4 * lossAt(0.03, 1) - adjusted - 4000, 1);
    expect([own('residual_loss'), own('capital_addon')]).toEqual([0, 0]);
  });

  test.each([
    ['1030', 2222, 1],
    ['1030', 2223, 0],
    ['eod', 2222, 0],
  ])('a residual of 2,000 in the %s run against a fund of %d raises %d alert', async (slot, size, alerts) => {
    const { result } = await margined({
      slot,
      scenarios: crash,
      positions: ['A,FIRM,firm,F1,10,0,,100'],
      files: history([`${T},A,0,0,${size}`]),
    });
    expect(result.alerts.filter(({ code }) => code === 'clearing-fund-threshold')).toHaveLength(alerts);
  });
});
