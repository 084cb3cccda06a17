import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { findFigure } from '../../../shared/core/figure.ts';
import { blackScholes } from '../../../shared/pricing/black-scholes.ts';
import { alternating, csv, D, margined, pricesAfter, series, T } from './book.ts';

const prices = (id, returns, last) => ({
  [`market/prices/${id}.csv`]: series('date,close', pricesAfter(returns, last)),
});
const future = (contract, quantity, holder = 'A,FIRM,firm') =>
  `${holder},${contract},${Math.max(0, quantity)},${Math.max(0, -quantity)},,100`;

/** A European option on AAA, 365 days from D, by the closed form at the book's 2%. */
const priceOf = (type, underlying, volatility, days, dividendYield = 0) =>
  blackScholes({ type, strike: 100, rate: 0.02, dividendYield }, { underlying, volatility, years: days / 365 });
const PUT = 'P,put,EQ,AAA,2023-01-20,100,100,european';

describe("CME's spread examples", () => {
  test('two contracts at 1,750 against one at 2,500, with a 55% credit, are margined at 2,700', async () => {
    const { amount } = await margined({
      quotes: ['F1,1750', 'G1,2500'],
      spreads: ['S,inter,IX,2,,0.55,0.9', 'S,inter,BD,-1,,0.55,0.9'],
      positions: [future('F1', 2), future('G1', -1)],
    });
    expect(amount('span_im')).toBe(2700);
    expect(2 * 1750 + 2500 - amount('span_im')).toBe(3300);
  });

  test.each([
    ['M2', 'M3', 200],
    ['M2', 'M4', 300],
    ['M3', 'M4', 250],
  ])('long %s against short %s is margined at %d', async (long, short, margin) => {
    const charges = { 'M2,M3': 200, 'M2,M4': 50, 'M3,M4': 0 };
    const { amount } = await margined({
      contracts: ['M2', 'M3', 'M4'].map((id) => `${id},future,IX,AAA,2030-01-01,10`),
      quotes: ['M2,500', 'M3,500', 'M4,750'],
      spreads: Object.entries(charges).flatMap(([legs, charge], id) =>
        legs.split(',').map((leg, side) => `S${id},intra,${leg},${side ? -1 : 1},${charge}`),
      ),
      positions: [future(long, 1), future(short, -1)],
    });
    expect(amount('span_im')).toBe(margin);
  });
});

describe('margin intervals', () => {
  test.each([
    ['normal', 3],
    ['t4', 3.746947],
  ])('under the %s distribution it is %d × √2 × the daily volatility', async (distribution, alpha) => {
    const { amount } = await margined({
      commodities: [`IX,index,${distribution}`],
      positions: [future('F1', 1000)],
      files: prices('AAA', alternating(0.01)),
    });
    expect(amount('span_im')).toBeCloseTo(1000 * 10 * 100 * alpha * Math.SQRT2 * 0.01, 2);
  });

  test('259 returns and no override withhold the holder alone', async () => {
    const { withheld, fault } = await margined({
      commodities: ['IX,index'],
      positions: [future('F1', 1), future('G1', 1, 'B,FIRM,firm')],
      files: prices('AAA', alternating(0.01, 259)),
    });
    expect(withheld).toEqual(['A']);
    expect(fault('short-history').cause).toContain('259 of the 260');
  });

  test("the end-of-day run measures returns up to T, and takes D's close", async () => {
    const closes = [...pricesAfter(alternating(0.01)), 120];
    const { amount } = await margined({
      slot: 'eod',
      commodities: ['EQ,equity'],
      unsettled: ['A,FIRM,firm,EQ,AAA,1000,120'],
      files: { 'market/prices/AAA.csv': series('date,close', closes, D) },
    });
    expect(amount('span_im')).toBeCloseTo(1000 * 120 * 3 * Math.SQRT2 * 0.01, 2);
  });
});

describe('margined quantities', () => {
  const call = { contracts: ['C,call,EQ,AAA,2022-01-20,100,50,american'], quotes: ['C,50'] };

  // Expiring today and deep in the money, the call moves with its 100 shares: 1,000 a contract.
  test.each([
    ['firm', '5,2,', 3000, -3000],
    ['multi-purpose', '2,5,', 3000, 15_000],
    ['firm', '0,5,4', 1000, 5000],
    ['client', '5,2,', 2000, 10_000],
    ['client', '5,2,2', 0, 0],
  ])('a %s account with long, short, covered of %s', async (type, quantities, margin, variation) => {
    const { amount } = await margined({ ...call, positions: [`A,X,${type},C,${quantities}`] });
    expect([amount('span_im', 'X'), amount('option_vm', 'X')]).toEqual([margin, variation]);
  });

  test("a client's futures are net, and covered shorts are still marked", async () => {
    const { amount } = await margined({ positions: ['A,X,client,F1,2,9,3,99'] });
    expect(amount('span_im')).toBe((9 - 3 - 2) * 100);
    expect(amount('futures_vm')).toBe((9 - 2) * 10 * (100 - 99));
  });

  test('an unsettled item is scanned with its commodity and marked against its price', async () => {
    const { amount } = await margined({
      ...call,
      positions: ['A,X,firm,C,0,1'],
      unsettled: ['A,X,firm,EQ,AAA,40,105'],
    });
    expect(amount('span_im')).toBe((100 - 40) * 10);
    expect(amount('option_vm')).toBe(100 * 50 + 40 * (105 - 100));
  });

  test('a USD contract is converted at USD/CAD, its spread charge too', async () => {
    const { amount } = await margined({
      contracts: ['F1,future,IX,AAA,2030-01-01,10,,,,USD', 'F2,future,IX,AAA,2030-02-01,10,,,,USD'],
      spreads: ['S,intra,F1,1,8', 'S,intra,F2,-1,8'],
      positions: ['A,FIRM,firm,F1,3,0,,102', future('F2', -1)],
    });
    expect(amount('span_im')).toBe((2 * 100 + 8) * 1.25);
    expect(amount('futures_vm')).toBe(3 * 10 * 2 * 1.25);
  });

  test('a perfect hedge has no scanning risk', () =>
    fc.assert(
      fc.asyncProperty(fc.integer({ min: 1, max: 9999 }), fc.integer({ min: 1, max: 9999 }), async (lots, price) => {
        const { amount } = await margined({
          contracts: ['SF,share-future,EQ,AAA,2030-01-01,100', PUT, PUT.replace('P,', 'Q,')],
          commodities: ['EQ,equity,,0.1,,0'],
          quotes: [`SF,${price / 10}`, `AAA,${price / 10}`, 'P,7,0.2', 'Q,7,0.2'],
          positions: [future('SF', lots), `A,FIRM,firm,P,${lots},0`, `A,FIRM,firm,Q,0,${lots}`],
          unsettled: [`A,FIRM,firm,EQ,AAA,${-100 * lots},1`],
        });
        expect(amount('span_im')).toBe(0);
      }),
      { numRuns: 15 },
    ));
});

describe('options', () => {
  const shortPut = { contracts: [PUT], quotes: ['P,7,0.2'], positions: ['A,FIRM,firm,P,0,1'] };
  /** Scenario 13: price down a range, volatility up a range, one day later. */
  const lossWith = (range) => 100 * (priceOf('put', 90, 0.2 + range, 364) - priceOf('put', 100, 0.2, 365));
  const history = (changes) => {
    const values = [0.2];
    for (const change of changes) values.push(values.at(-1) + change);
    return {
      'market/volatilities/eq.csv': series(
        'date,commodity,volatility',
        values.map((value) => `EQ,${value}`),
      ),
    };
  };
  // Twelve changes of 5 points, then the 13th largest of 260, which is 3 points.
  const changes = [...alternating(0.05, 12), 0.03, ...alternating(0.001, 247)];

  test.each([
    ['the default shock', {}, 0.02 * Math.SQRT2],
    ["the commodity's shock", { commodities: ['EQ,equity,,0.1,0.04'] }, 0.04 * Math.SQRT2],
    ['the floor', { commodities: ['EQ,equity,,0.1,0.001'] }, 0.01],
    ['the cap', { commodities: ['EQ,equity,,0.1,0.5'] }, 0.25],
    ['a year of history', { commodities: ['EQ,equity,,0.1,0.04'], files: history(changes) }, 0.03 * Math.SQRT2],
    ['the default under a year of history', { files: history(changes.slice(1)) }, 0.02 * Math.SQRT2],
  ])('the volatility scan range follows %s', async (_, options, range) => {
    expect((await margined({ ...shortPut, ...options })).amount('span_im')).toBeCloseTo(lossWith(range), 2);
  });

  test('a volatility is implied where none is quoted', async () => {
    const { amount } = await margined({ ...shortPut, quotes: [`P,${priceOf('put', 100, 0.2, 365)}`] });
    expect(amount('span_im')).toBeCloseTo(lossWith(0.02 * Math.SQRT2), 1);
  });

  test('a price under the no-arbitrage bound takes the volatility of the other strikes, with a warning', async () => {
    const { amount, fault } = await margined({
      ...shortPut,
      contracts: [PUT, 'P90,put,EQ,AAA,2023-01-20,100,90,european', 'P110,put,EQ,AAA,2023-01-20,100,110,european'],
      quotes: ['P,0', 'P90,3,0.22', 'P110,12,0.18'],
    });
    expect(amount('span_im')).toBeCloseTo(lossWith(0.02 * Math.SQRT2), 2);
    expect(fault('price-out-of-bounds')).toMatchObject({ severity: 'warning', value: 'P', participants: ['A'] });
  });

  test("an option quoted by volatility alone takes the model's price, with a warning", async () => {
    const { amount, fault } = await margined({ ...shortPut, quotes: ['P,,0.2'] });
    expect(amount('option_vm')).toBeCloseTo(100 * priceOf('put', 100, 0.2, 365), 2);
    expect(fault('model-price').participants).toEqual(['A']);
  });

  test('an option on a future is priced by Black 76 on that future', async () => {
    const { amount } = await margined({
      ...shortPut,
      contracts: ['P,put,BD,G1,2023-01-20,100,100,european'],
      quotes: ['P,7,0.2', 'G1,110'],
    });
    const later = priceOf('put', 99, 0.2 + 0.02 * Math.SQRT2, 364, 0.02);
    expect(amount('span_im')).toBeCloseTo(100 * (later - priceOf('put', 110, 0.2, 365, 0.02)), 2);
  });

  test('a far out-of-the-money short pays the minimum, and a long does not reduce it', async () => {
    const { amount } = await margined({
      contracts: ['C,call,EQ,AAA,2022-01-21,100,500,european', 'K,call,EQ,AAA,2022-01-21,100,600,european'],
      commodities: ['EQ,equity,,0.1,,0.05'],
      quotes: ['C,0,0.2', 'K,0,0.2'],
      positions: ['A,FIRM,firm,C,1,8', 'A,FIRM,firm,K,50,0'],
    });
    expect(amount('span_im')).toBe(7 * 1000 * 0.05);
  });

  test('a margin interval above 50% takes the underlying to zero and no further', async () => {
    const { result } = await margined({ ...shortPut, commodities: ['EQ,equity,,0.8'] });
    const [scan] = findFigure(result.participants[0].figures, 'commodity_im', 'FIRM/EQ').workings.tables;
    const worthless = 100 * Math.exp((-0.02 * 364) / 365);
    expect(Number(scan.rows[15].at(-1))).toBeCloseTo(0.35 * 100 * (worthless - priceOf('put', 100, 0.2, 365)), 2);
  });

  test('an OTC option takes five days, historical volatility and its model price, and offsets nothing listed', async () => {
    const { amount } = await margined({
      contracts: [`${PUT},yes`, 'SF,share-future,EQ,AAA,2030-01-01,100'],
      quotes: ['SF,100'],
      positions: ['A,FIRM,firm,P,0,1', future('SF', -1)],
      files: prices('AAA', alternating(0.01)),
    });
    const volatility = 0.01 * Math.sqrt(260 / 259) * Math.sqrt(260);
    const now = priceOf('put', 100, volatility, 365);
    const later = priceOf('put', 100 - 10 * Math.sqrt(5 / 2), volatility + 0.02 * Math.sqrt(5), 364);
    expect(amount('otc_im', 'FIRM/EQ')).toBeCloseTo(100 * (later - now), 2);
    expect(amount('commodity_im', 'FIRM/EQ')).toBe(1000);
    expect(amount('option_vm')).toBeCloseTo(100 * now, 2);
  });
});

describe('intra-commodity spreads', () => {
  const third = { contracts: ['F3,future,IX,AAA,2030-03-01,10'], quotes: ['F3,100'] };

  test('the cheapest forms first, in fractions, and uses up its legs', async () => {
    const { amount } = await margined({
      ...third,
      spreads: ['12,intra,F1,1,9', '12,intra,F2,-1,9', 'fly,intra,F1,1,4', 'fly,intra,F2,-2,4', 'fly,intra,F3,1,4'],
      positions: [future('F1', 4), future('F2', -5), future('F3', 1.5)],
    });
    // 1.5 butterflies leave 2.5 and −2, which make 2 calendar spreads; half a contract is outright.
    expect(amount('span_im')).toBe(0.5 * 100 + 1.5 * 4 + 2 * 9);
  });

  test('legs on the same side form none', async () => {
    const { amount } = await margined({
      spreads: ['S,intra,F1,1,9', 'S,intra,F2,-1,9'],
      positions: [future('F1', 1), future('F2', 1)],
    });
    expect(amount('span_im')).toBe(200);
  });

  const blank = { spreads: ['S,intra,F1,1', 'S,intra,F2,-1'], positions: [future('F1', 7), future('F2', -7)] };
  const swinging = (id, size) => ({
    [`market/prices/${id}.csv`]: series(
      'date,close',
      Array.from({ length: 261 }, (_, day) => 100 + (day % 2) * size),
    ),
  });

  test.each([
    ['their underlyings', ['F1,future,IX,H1,2030-01-01,10', 'F2,future,IX,H2,2030-02-01,10'], ['H1', 'H2']],
    ['their own ids, where they share an underlying', [], ['F1', 'F2']],
  ])("a blank charge is calibrated on the legs' histories under %s", async (_, contracts, [first, second]) => {
    const { amount } = await margined({
      ...blank,
      contracts,
      files: { ...swinging(first, 1), ...swinging(second, 0.75) },
    });
    // The spread makes or loses 10 × (1 − 0.75) every day.
    expect(amount('span_im')).toBeCloseTo(7 * 3 * Math.SQRT2 * 2.5, 2);
  });

  test('legs with only a shared history are calibrated on it, with a warning', async () => {
    const { amount, fault } = await margined({ ...blank, files: swinging('AAA', 1) });
    // The spread makes 10 × (1 − 1) every day.
    expect(amount('span_im')).toBe(0);
    expect(fault('shared-history')).toMatchObject({ severity: 'warning', participants: ['A'], column: 'charge' });
  });

  test('a charge that cannot be calibrated withholds only those who would form the spread', async () => {
    const longs = [future('F1', 1, 'B,FIRM,firm'), future('F2', 1, 'B,FIRM,firm')];
    const { withheld, fault } = await margined({ ...blank, positions: [...blank.positions, ...longs] });
    expect(withheld).toEqual(['A']);
    expect(fault('bad-spread')).toMatchObject({ file: 'reference/spreads.csv', line: 2, column: 'charge' });
  });
});

describe('inter-commodity spreads', () => {
  const spreads = ['S,inter,IX,1,,0.5,0.8', 'S,inter,BD,-1,,0.5,0.8'];

  test('futures that other positions already hedge earn no credit', async () => {
    const { amount } = await margined({
      spreads,
      positions: [future('F1', 10), future('G1', -10)],
      unsettled: ['A,FIRM,firm,IX,AAA,-60,100'],
    });
    // F is 1,000 and L is 400, so 4 of the 10 futures are free to spread.
    expect([amount('commodity_im', 'FIRM/IX'), amount('commodity_im', 'FIRM/BD')]).toEqual([
      400 - 0.5 * 4 * 100,
      1000 - 0.5 * 4 * 100,
    ]);
  });

  test('the highest correlation forms first, and share futures never do', async () => {
    const { amount } = await margined({
      commodities: ['RT,rate,,0.1'],
      contracts: ['R1,future,RT,AAA,2030-01-01,10', 'SF,share-future,EQ,AAA,2030-01-01,10'],
      quotes: ['R1,100', 'SF,100'],
      spreads: [
        ...spreads,
        'U,inter,RT,1,,0.2,0.9',
        'U,inter,BD,-1,,0.2,0.9',
        'V,inter,EQ,1,,1,1',
        'V,inter,BD,-1,,1,1',
      ],
      positions: [future('F1', 10), future('G1', -10), future('R1', 7), future('SF', 10)],
    });
    expect(amount('span_im')).toBe(3700 - 2 * 100 * (7 * 0.2 + 3 * 0.5));
  });
});

describe('prices', () => {
  const quotes = (...rows) => csv('id,price,volatility', rows);
  const unquoted = { quotes: ['F1,'], positions: [future('F1', 1)] };

  test.each([
    [
      'an earlier slot of D',
      { [`cdcc/${D}/0715/quotes.csv`]: quotes('F1,90'), [`cdcc/${T}/eod/quotes.csv`]: quotes('F1,80') },
      90,
    ],
    ['T', { [`cdcc/${D}/0715/quotes.csv`]: quotes('F2,90'), [`cdcc/${T}/eod/quotes.csv`]: quotes('F1,80') }, 80],
  ])('a contract with no quote takes its last from %s, with a warning', async (_, files, price) => {
    const { amount, fault } = await margined({ ...unquoted, files });
    expect(amount('span_im')).toBe(price);
    expect(fault('earlier-quote')).toMatchObject({ severity: 'warning', participants: ['A'] });
  });

  test('an earlier file that cannot be read withholds those who need it, and stops nobody else', async () => {
    const files = { [`cdcc/${D}/0715/quotes.csv`]: 'what,ever\n1,2\n', [`cdcc/${T}/eod/quotes.csv`]: quotes('F1,80') };
    expect((await margined({ ...unquoted, files })).withheld).toEqual(['A']);
  });

  test('neither a later slot nor the day before T is used', async () => {
    const files = { [`cdcc/${D}/1245/quotes.csv`]: quotes('F1,90'), 'cdcc/2022-01-18/eod/quotes.csv': quotes('F1,80') };
    expect((await margined({ ...unquoted, files })).withheld).toEqual(['A']);
  });
});
