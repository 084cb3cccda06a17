import { describe, expect, test } from 'vitest';
import { spreadPriority } from '../../../shared/cdcc/edition-2014/spread-priority.ts';
import { findFigure } from '../../../shared/core/figure.ts';
import { CALENDARS } from '../../../shared/core/holidays.ts';
import { baroneAdesiWhaley } from '../../../shared/pricing/barone-adesi-whaley.ts';
import { blackScholes } from '../../../shared/pricing/black-scholes.ts';
import { cover1 } from '../../support/book.ts';
import { alternating, D, flatCurve, margined, pricesAfter, series, trade } from './book.ts';

const M = 1_000_000;
/** The sample deviation of ±1 is largest over the shortest window. */
const WINDOW = Math.sqrt(20 / 19);
/** 261 days of a rate that swings between 2% and 2.1%, ending at 2%. */
const SWINGING = Array.from({ length: 261 }, (_, day) => 0.02 + 0.001 * (day % 2));
/** On a flat curve the par yield at every maturity is the zero rate, compounded semi-annually. */
const SWING = 2 * (Math.exp(0.021 / 2) - Math.exp(0.02 / 2));
const intervalOver = (days) => 3 * Math.sqrt(days) * SWING * WINDOW;

function in2014({ date = D, slot = '1030', rulebook = [], files, ...tables }) {
  const end = slot === 'eod' ? date : CALENDARS.tsx.previous(date);
  const curve = { 'market/curves/canada/zero.csv': flatCurve(SWINGING, end) };
  return margined({
    date,
    slot,
    rulebook: ['cdcc.edition,2014', 'fi.mpor,2', ...rulebook],
    files: { ...curve, ...files },
    ...tables,
  });
}

test("spread priority follows the manual's example", () => {
  const names = ['3m', '6m', '1y', '2y', '3y', '5y', '7y', '10y', '15y', '20y', '30y'];
  const aboveDiagonal = [
    [92, 88, 68, 11, -1, 2, 4, 24, 24, 14],
    [94, 81, 54, 42, 5, 7, 26, 26, 17],
    [82, 68, 46, 20, 22, 39, 39, 29],
    [76, 59, 68, 69, 78, 75, 69],
    [82, 87, 86, 93, 90, 89],
    [91, 55, 57, 89, 88],
    [80, 91, 70, 94],
    [82, 95, 43],
    [69, 97],
    [67],
  ];
  const order = spreadPriority(11, (first, second) => aboveDiagonal[first][second - first - 1]).map(
    ({ first, second, correlation }) => `${names[first]}/${names[second]} ${correlation}`,
  );
  expect(order.slice(0, 6)).toEqual(['6m/1y 94', '3m/6m 92', '5y/7y 91', '1y/2y 82', '3y/5y 82', '10y/15y 82']);
  // The highest number of all waits for the whole first diagonal.
  expect([order[9], order[10], order[54]]).toEqual(['20y/30y 67', '15y/30y 97', '3m/30y 14']);
});

describe('options and futures', () => {
  const future = { commodities: ['IX,index,t4'], positions: ['A,FIRM,firm,F1,1000,0,,100'] };

  test.each([
    ['20', [...alternating(0.01, 240), ...alternating(0.03, 20)], 0.03 * WINDOW],
    ['90', [...alternating(0, 170), ...alternating(0.03, 70), ...alternating(0, 20)], 0.03 * Math.sqrt(70 / 89)],
    ['260', [...alternating(0.03, 170), ...alternating(0, 90)], 0.03 * Math.sqrt(170 / 259)],
  ])('the margin interval is 3 √2 × the %s-day deviation where that is the largest', async (_, returns, deviation) => {
    const { amount } = await in2014({
      ...future,
      files: { 'market/prices/AAA.csv': series('date,close', pricesAfter(returns)) },
    });
    expect(amount('span_im')).toBeCloseTo(M * 3 * Math.SQRT2 * deviation, 2);
  });

  const terms = { type: 'put', style: 'american', strike: 100, rate: 0.02, dividendYield: 0 };
  const lossBy = (model, underlying) =>
    100 *
    (model(terms, { underlying, volatility: 0.2, years: 364 / 365 }) -
      model(terms, { underlying: 100, volatility: 0.2, years: 1 }));
  const put = {
    contracts: ['P,put,EQ,AAA,2023-01-20,100,100,american'],
    quotes: ['P,7,0.2'],
    positions: ['A,FIRM,firm,P,0,1'],
  };

  test('eight scenarios move the price alone, by Barone-Adesi and Whaley', async () => {
    const { own } = await in2014(put);
    const { value, workings } = findFigure(own('A').figures, 'commodity_im', 'FIRM/EQ');
    expect(Number(value)).toBeCloseTo(lossBy(baroneAdesiWhaley, 90), 2);
    expect(workings.tables[0].rows.map((row) => row[1])).toEqual([
      '+1/3',
      '−1/3',
      '+2/3',
      '−2/3',
      '+1',
      '−1',
      '+2',
      '−2',
    ]);
  });

  const quoted = series(
    'date,close,bid,ask',
    SWINGING.map((_, day) => (day % 2 ? '100,99.5,100.5' : '100,99.9,100.1')),
  );

  test.each([
    ['bids and asks', { files: { 'market/prices/AAA.csv': quoted } }, 3 * Math.sqrt(5) * 0.008 * WINDOW],
    ["the security's spread", { securities: ['AAA,equity,CAD,,,,0.004'] }, 0.004],
    [
      'nothing, for a cash-settled index',
      { commodities: ['EQ,index,,0.1'], securities: ['AAA,equity,CAD,,,,0.004'] },
      0,
    ],
  ])('an OTC option adds a Liquidity Interval from %s', async (_, options, interval) => {
    const { amount } = await in2014({
      ...put,
      contracts: [...put.contracts, 'O,put,EQ,AAA,2023-01-20,100,100,european,yes'],
      positions: ['A,FIRM,firm,O,0,1'],
      ...options,
    });
    expect(amount('span_im')).toBeCloseTo(lossBy(blackScholes, 100 * (1 - 0.1 * Math.sqrt(5 / 2) - interval)), 2);
  });

  test.each([
    ['2022-11-09', 'eod', 2],
    ['2022-11-10', '0715', 3],
    ['2022-11-11', 'eod', 3],
    ['2022-11-14', '0715', 2],
  ])('on %s %s an index has %d days in its base margin, and there is no holiday add-on', async (date, slot, days) => {
    const { amount } = await in2014({
      date,
      slot,
      positions: ['A,FIRM,firm,F1,100,0,,100', 'A,FIRM,firm,G1,1,0,,100'],
    });
    expect(amount('base_im')).toBeCloseTo(10_000 * Math.sqrt(days / 2) + 100, 2);
    expect(amount('holiday_addon')).toBe(0);
  });

  test('neighbouring commodities spread before a higher correlation further apart', async () => {
    const { amount } = await in2014({
      commodities: ['RT,rate,,0.1'],
      contracts: ['R1,future,RT,AAA,2030-01-01,10'],
      quotes: ['R1,100'],
      spreads: ['S,inter,RT,1,,0.2,0.5', 'S,inter,BD,-1,,0.2,0.5', 'U,inter,RT,1,,0.9,0.9', 'U,inter,IX,-1,,0.9,0.9'],
      positions: ['A,FIRM,firm,R1,1,0,,100', 'A,FIRM,firm,G1,0,1,,100', 'A,FIRM,firm,F1,0,1,,100'],
    });
    expect(amount('span_im')).toBe(300 - 2 * 0.2 * 100);
  });
});

describe('fixed income', () => {
  /** A zero-coupon bond's modified duration is its term over 1 + y / 2. */
  const duration = (price, years) => years / (100 / price) ** (1 / (2 * years));

  test.each([
    ['canada', 2, 'FIRM/canada:federal:2'],
    ['provincial', 3, 'FIRM/canada:provincial:5'],
  ])('a %s bond is margined at price × MI × duration over %d days', async (issuer, days, item) => {
    const { amount } = await in2014({
      bonds: [`Z2,${issuer},CAD,0,2024-01-20,canada`],
      'fixed-income': [trade('sell', 'Z2', M)],
    });
    expect(amount('risk_group_im', item)).toBeCloseTo(960_000 * intervalOver(days) * duration(96, 2), 2);
  });

  test.each([
    ['2014-03-13', '2014-05-01', 0.25],
    ['2014-03-13', '2014-08-01', 0.5],
    ['2014-03-13', '2014-12-01', 1],
    ['2014-03-14', '2014-05-01', 1],
    ['2014-03-14', '2014-08-01', 1],
  ])('on %s a bill due %s has a duration of %d', async (date, maturity, fixed) => {
    const { amount } = await in2014({
      date,
      bonds: [`Z1,canada,CAD,0,${maturity},canada`],
      'fixed-income': [trade('buy', 'Z1', M, { end: '2014-03-20' })],
    });
    expect(amount('fixed_income_im')).toBeCloseTo(980_000 * intervalOver(2) * fixed, 2);
  });

  test('a Bucket with no on-the-run security lies on the line between its neighbours', async () => {
    const steep = series(
      'Date,ZC100YR,ZC3000YR',
      SWINGING.map((rate) => `0.02,${rate}`),
    );
    const years = [10, 15, 30];
    const { own } = await in2014({
      bonds: years.map((each) => `B${each},canada,CAD,0.02,${2021 + each}-06-01,canada`),
      quotes: years.map((each) => `B${each},98`),
      'fixed-income': years.map((each) => trade('buy', `B${each}`, M)),
      files: { 'market/curves/canada/zero.csv': steep },
    });
    const [ten, fifteen, thirty] = years.map((each) =>
      Number(findFigure(own('A').figures, 'risk_group_im', `FIRM/canada:federal:${each}`).workings.inputs[0].value),
    );
    expect(thirty).toBeGreaterThan(2 * ten);
    expect(fifteen).toBeCloseTo(ten + (thirty - ten) / 4, 9);
  });

  test('opposite Buckets are relieved on equal amounts of margin, by the correlation less its discount', async () => {
    const { amount } = await in2014({ 'fixed-income': [trade('buy', 'Z1', M), trade('sell', 'Z2', M)] });
    const [one, two] = [980_000 * intervalOver(2), 960_000 * intervalOver(2) * duration(96, 2)];
    expect(amount('fixed_income_im')).toBeCloseTo(one + two - 2 * 0.95 * one, 1);
  });

  test('a long and a short in one Bucket net, and pay for the deviation of their combined profit', async () => {
    const { amount } = await in2014({
      bonds: ['Y,canada,CAD,0,2022-11-08,canada'],
      quotes: ['Y,98'],
      'fixed-income': [trade('buy', 'Z1', M), trade('sell', 'Y', M)],
    });
    // Both have the Bucket's fixed duration, but really differ by 73 days.
    expect(amount('fixed_income_im')).toBeCloseTo(3 * Math.SQRT2 * 980_000 * 0.2 * 0.001 * WINDOW, 2);
  });

  const repo = trade('reverse-repo', 'Z1', M, { start: '2021-12-08', end: '2022-02-19', cash: 970_000, rate: 0.01 });

  test('a repo adds a virtual future on the floating rate', async () => {
    const { amount } = await in2014({ 'fixed-income': [repo] });
    expect(amount('risk_group_im', 'FIRM/repo-rate')).toBeCloseTo(
      970_000 * (30 / 365) * 3 * Math.SQRT2 * 0.001 * WINDOW,
      2,
    );
  });

  test('the repo rate is settled in cash day by day, with interest on what was paid before', async () => {
    const { amount } = await in2014({
      slot: 'eod',
      'fixed-income': [trade('reverse-repo', 'Z1', 1e9, { start: '2021-12-08', cash: 97e7, rate: 0.01 })],
    });
    const [today, yesterday] = [(97e7 * (0.02 - 0.01) * 30) / 365, (97e7 * (0.021 - 0.01) * 31) / 365];
    expect(amount('repo_mtm')).toBeCloseTo(today - yesterday, 2);
    expect(amount('repo_ocf')).toBeCloseTo((-yesterday * 0.021) / 365, 2);
    expect(amount('fixed_income_vm')).toBeCloseTo(98e7 - 97e7 * (1 + 0.01 / 5), -1);
  });
});

describe('stress', () => {
  test('Uncovered Residual Risk is the margin at stressed intervals less the base margin', async () => {
    const { amount } = await in2014({
      rulebook: ['cdcc.2014.stressFactor,1.8'],
      positions: ['A,FIRM,firm,F1,10,0,,100'],
      'fixed-income': [trade('buy', 'Z1', M)],
    });
    expect(amount('residual_loss')).toBeCloseTo(0.8 * (1000 + 980_000 * intervalOver(2)), 1);
  });

  test('the four historical scenarios load as printed, and move futures by class and bonds by Bucket', async () => {
    const { own } = await in2014({
      positions: ['L,FIRM,firm,F1,1000,0,,100'],
      'fixed-income': [trade('sell', 'Z2', M, { holder: 'L,FIRM,firm' })],
      files: { 'reference/scenarios.csv': cover1('scenarios-2014').stdout },
    });
    const { value, workings } = findFigure(own('L').figures, 'stress_loss');
    expect(workings.tables[1].rows).toHaveLength(4);
    // Black Monday: the index fell 11.51% and the 1-to-2-year Bucket rose 1.1663%.
    expect(Number(value)).toBeCloseTo(M * 0.1151 + M * Math.exp(-0.04) * 0.011663, 2);
  });
});
