import { describe, expect, test } from 'vitest';
import { MissingInput } from '../../../shared/core/fault.ts';
import { D, margined, series, trade } from './book.ts';

const SOUND = 'B,FIRM,firm,G1,1,0,,100';
const F1 = 'A,FIRM,firm,F1,1,0,,100';
const X = 'A,FIRM,firm,X,1,0,,100';
const PAIR = [F1, 'A,FIRM,firm,F2,0,1,,100'];
const buy = [trade('buy', 'Z1', 100)];

describe('a fault withholds those who depend on it and nobody else', () => {
  test.each([
    ['an unknown contract', { positions: [X] }, 'unknown-contract', 'positions'],
    [
      'an expired contract',
      { positions: [F1], contracts: ['F1,future,IX,AAA,2022-01-19,10'] },
      'expired-contract',
      'contracts',
    ],
    ['an unpriced contract', { positions: [F1], quotes: ['F1,'] }, 'no-price', 'contracts'],
    ['a future quoted at zero', { positions: [F1], quotes: ['F1,0'] }, 'zero-price', 'quotes'],
    ['an unreadable quote', { positions: [F1], quotes: ['F1,abc'] }, undefined, 'quotes'],
    ['a quote with no id', { positions: [F1], quotes: ['F1,', ',100'] }, undefined, 'quotes'],
    [
      'an unreadable contract',
      { positions: [F1], contracts: ['F1,future,IX,AAA,2030-01-01,-1'] },
      undefined,
      'contracts',
    ],
    ['an unreadable commodity', { positions: [F1], commodities: ['IX,grain'] }, undefined, 'commodities'],
    [
      'an unknown commodity',
      { positions: [F1], contracts: ['F1,future,NO,AAA,2030-01-01,10'] },
      'unknown-commodity',
      'contracts',
    ],
    [
      'an option with no strike',
      { positions: [X], contracts: ['X,call,EQ,AAA,2030-01-01,1,,european'], quotes: ['X,1'] },
      'incomplete-option',
      'contracts',
    ],
    [
      'an option on itself',
      { positions: [X], contracts: ['X,call,EQ,X,2030-01-01,1,1,european'], quotes: ['X,1'] },
      'unknown-security',
      'contracts',
    ],
    [
      'an option on an unpriced future',
      { positions: [X], contracts: ['X,call,IX,F1,2030-01-01,1,1,european'], quotes: ['X,1', 'F1,'] },
      'no-price',
      'contracts',
    ],
    [
      'an OTC option with no volatility',
      { positions: [X], contracts: ['X,call,EQ,AAA,2030-01-01,1,1,european,yes'] },
      'no-volatility',
      'contracts',
    ],
    ['a bad quantity', { positions: ['A,FIRM,firm,F1,-1,0,,100'] }, undefined, 'positions'],
    ['more covered than short', { positions: ['A,FIRM,firm,F1,0,1,2,100'] }, 'over-covered', 'positions'],
    ['a future with no mark', { positions: ['A,FIRM,firm,F1,1,0'] }, 'no-mark-price', 'positions'],
    ['an account of two types', { positions: [F1, 'A,FIRM,client,F2,1,0,,100'] }, 'mixed-account-type', 'positions'],
    ['an unknown underlying', { unsettled: ['A,FIRM,firm,EQ,NO,1,1'] }, 'unknown-underlying', 'unsettled'],
    ['an unreadable spread', { positions: PAIR, spreads: ['S,intra,F1,1,5', 'S,intra,F2,x,5'] }, undefined, 'spreads'],
    ['a spread row with no name', { positions: PAIR, spreads: [',intra,F2,1,5'] }, undefined, 'spreads'],
    [
      'a spread with two charges',
      { positions: PAIR, spreads: ['S,intra,F1,1,5', 'S,intra,F2,-1,6'] },
      'bad-spread',
      'spreads',
    ],
    ['a spread with one leg', { positions: PAIR, spreads: ['S,intra,F1,1,5'] }, 'bad-spread', 'spreads'],
    [
      'a spread across commodities',
      { positions: [F1, 'A,FIRM,firm,G1,0,1,,100'], spreads: ['S,intra,F1,1,5', 'S,intra,G1,-1,5'] },
      'bad-spread',
      'spreads',
    ],
    ['an unreadable surcharge', { positions: [F1], surcharges: ['IX,many,1'] }, undefined, 'surcharges'],
    ['an unknown bond', { 'fixed-income': [trade('buy', 'NO', 100)] }, 'unknown-bond', 'fixed-income'],
    ['an unpriced bond', { 'fixed-income': buy, quotes: ['Z1,'] }, 'no-price', 'bonds'],
    ['a bond with no curve', { 'fixed-income': buy, bonds: ['Z1,canada,CAD,0,2023-01-20'] }, 'no-curve', 'bonds'],
    ['a repo with no start', { 'fixed-income': [trade('repo', 'Z1', 100)] }, 'bad-repo-dates', 'fixed-income'],
    ['an unknown security received', { 'received-securities': ['A,NO,100'] }, 'unknown-bond', 'received-securities'],
    ['an unreadable premium', { premiums: ['A,lots'] }, undefined, 'premiums'],
  ])('%s', async (_, { positions = [], ...tables }, code, table) => {
    const { withheld, amount, result } = await margined({ ...tables, positions: [...positions, SOUND] });
    expect(withheld).toEqual(['A']);
    expect(amount('requirement', '', 'B')).toBe(100);
    const fault = result.faults.find((each) => each.severity === 'error' && each.code !== 'not-margined');
    expect(fault).toMatchObject({
      ...(code && { code }),
      participants: ['A'],
      line: expect.any(Number),
      column: expect.any(String),
    });
    expect(fault.file).toMatch(new RegExp(`/${table}.csv$`));
  });

  test.each([
    ['a short curve history', { 'fixed-income': buy, rulebook: ['fi.lookback,3'] }],
    ['no exchange rate', { unsettled: ['A,FIRM,firm,EQ,USA,1,1'], files: { 'market/fx/usdcad.csv': undefined } }],
    [
      'an old exchange rate',
      {
        unsettled: ['A,FIRM,firm,EQ,USA,1,1'],
        files: { 'market/fx/usdcad.csv': series('date,usdcad', [1.25], '2021-12-01') },
      },
    ],
  ])('%s', async (_, tables) => {
    expect((await margined({ ...tables, positions: [SOUND] })).withheld).toEqual(['A']);
  });
});

test('one run reports every faulty position, each at its own line', async () => {
  const { result } = await margined({ positions: [X, F1, 'A,C,client,Y,1,0'], quotes: ['F1,'] });
  const lines = result.faults.filter(({ file }) => file.endsWith('positions.csv')).map(({ line }) => line);
  expect(lines.sort()).toEqual([2, 3, 4]);
});

test('a bad or stray row that nobody depends on is a warning for the risk team', async () => {
  const { result } = await margined({
    positions: [SOUND, 'A,FIRM,firm,GONE,0,0'],
    contracts: ['F2,future,IX,AAA,never,10'],
    surcharges: ['INDX,0,1'],
    spreads: ['S,intra,F1,1,5', 'S,intra,F9,-1,5'],
  });
  expect(result.status).toBe('complete');
  const strays = result.faults.filter(({ participants }) => !participants).map(({ value }) => value);
  expect(strays).toEqual(expect.arrayContaining(['never', 'INDX', 'F9']));
});

test('a participant outside CDCC is margined with a warning, and an unknown one is an error', async () => {
  const { amount, fault } = await margined({
    participants: ['A,A,,cns,,1e12'],
    positions: [F1, 'Q,FIRM,firm,F1,1,0,,100'],
  });
  expect(amount('requirement')).toBe(100);
  expect([fault('not-a-member').participants, fault('unknown-participant').participants]).toEqual([['A'], ['Q']]);
});

test.each([`cdcc/${D}/1030/positions.csv`, `cdcc/${D}/1030/quotes.csv`, 'reference/contracts.csv'])(
  'the run waits for %s',
  async (path) => {
    await expect(margined({ positions: [F1], files: { [path]: undefined } })).rejects.toBeInstanceOf(MissingInput);
  },
);

test("the end-of-day run waits for D's closes", async () => {
  const files = Object.fromEntries(
    ['AAA', 'OWN', 'USA'].map((id) => [`market/prices/${id}.csv`, series('date,close', [100])]),
  );
  await expect(margined({ slot: 'eod', files })).rejects.toBeInstanceOf(MissingInput);
});

test('the risk team is told of a price file that cannot be read, though it withholds nobody', async () => {
  const { fault, withheld } = await margined({ positions: [F1], files: { 'market/prices/ZZZ.csv': 'abc\0' } });
  expect([fault('not-text'), withheld]).toMatchObject([{ severity: 'warning', file: 'market/prices/ZZZ.csv' }, []]);
});
