import { describe, expect, it } from 'vitest';
import { cdccDebtHaircut, debtHaircut } from '../../shared/collateral/debt-haircuts.ts';
import { haircutMethods } from '../../shared/collateral/editions.ts';
import { parameterNamed } from '../../shared/rulebook/parameters.ts';
import { bondTerms, rulesWith } from './factories.ts';

/** The first and last maturity of each band, seen from a date. */
function edges(date, years) {
  const [year, rest, nextDay] = [Number(date.slice(0, 4)), date.slice(4), `${date.slice(4, 8)}${+date.slice(8) + 1}`];
  return [0, ...years].map((from, band) => [`${year + from}${nextDay}`, `${year + (years[band] ?? 99)}${rest}`]);
}

function expectRow(haircutOf, bands, bondClass, terms, percents) {
  const found = bands.map((band) => band.map((maturity) => haircutOf(bondTerms(bondClass, { ...terms, maturity }))));
  expect(found).toEqual(percents.map((percent) => Array(2).fill(expect.closeTo(percent / 100, 12))));
}

const BANDS = edges('2022-01-20', [1, 3, 5, 10, 35]);
const stripped = { stripped: true };
const NOTHING = [100, 100, 100, 100, 100, 100];
const GOVERNMENTS = [
  ['canada', {}, [0.5, 1, 1.5, 2, 3, 3.5]],
  ['federal-guaranteed', {}, [1, 1.5, 2, 2.5, 4, 4.5]],
  ['provincial', {}, [1.5, 2, 2.5, 3, 4, 6]],
  ['provincial-guaranteed', {}, [2, 2.5, 3, 3.5, 4.5, 6.5]],
  ['us-treasury', {}, [1, 1.5, 3, 4.5, 4.5, 4.5]],
];

describe('the debt table', () => {
  it.each([
    ...GOVERNMENTS,
    ['canada', stripped, [0.5, 1, 1.5, 2, 4, 11.5]],
    ['federal-guaranteed', stripped, [1, 1.5, 2.5, 4, 5.5, 13]],
    ['provincial', stripped, [1.5, 2, 3, 4.5, 6, 17]],
    ['provincial-guaranteed', stripped, [2, 2.5, 3.5, 5, 6.5, 17.5]],
    ['us-treasury', stripped, [1, 1.5, 3, 4.5, 4.5, 4.5]],
    ['nha-mbs', {}, [2, 2.5, 3, 3.5, 5, 5.5]],
    ['corporate', { sp: 'AAA' }, [3, 3.5, 4, 6.5, 9, 9]],
    ['corporate', { sp: 'AA-' }, [3, 3.5, 4, 6.5, 9, 9]],
    ['corporate', { sp: 'A+' }, [5, 5.5, 6, 8.5, 11, 11]],
    ['corporate', { sp: 'BBB-' }, [30, 32, 33, 35, 35, 35]],
    ['corporate', { sp: 'BB+' }, NOTHING],
    ['corporate', { sp: 'B' }, NOTHING],
    ['corporate', { sp: 'C' }, NOTHING],
    ['corporate', {}, NOTHING],
    ['commercial-paper', {}, NOTHING],
    ['public-sector', {}, [15, 16, 17, 18.5, 20, 20]],
    ['municipal', {}, [20, 21, 22, 23.5, 25, 25]],
    ['municipal', { sp: 'misspelt' }, NOTHING],
    ['municipal', { sp: 'A' }, [5, 5.5, 6, 8.5, 11, 11]],
    ['public-sector', { dbrs: 'BBB' }, [30, 32, 33, 35, 35, 35]],
    ['bankers-acceptance', { dbrs: 'R-1 (mid)' }, [3, 3.5, 4, 6.5, 9, 9]],
  ])('gives %s %o its rate at both ends of each band', (bondClass, terms, percents) => {
    expectRow((bond) => debtHaircut(bond, rulesWith()), BANDS, bondClass, terms, percents);
  });

  it.each(GOVERNMENTS)('has %s at CDCC', (bondClass, terms, percents) => {
    expectRow((bond) => cdccDebtHaircut(bond, rulesWith()), BANDS, bondClass, terms, percents);
  });

  it('ends the first year from a leap day on February 28', () => {
    const at = (maturity) => debtHaircut(bondTerms('canada', { maturity }), rulesWith({}, '2024-02-29'));
    expect([at('2025-02-28'), at('2025-03-01')]).toEqual([0.005, 0.01]);
  });

  it("takes a book's own row, as fractions or percentages", () => {
    const rules = rulesWith({ 'haircut.canada': '0.007 1,5% 2% 3% 4% 5%' });
    expectRow((bond) => debtHaircut(bond, rules), BANDS, 'canada', {}, [0.7, 1.5, 2, 3, 4, 5]);
  });

  it.each([
    ['haircut.canada', '1% 2% 3% 4% 5%'],
    ['haircut.canada', '1% 2% 3% 4% 5% 6'],
    ['haircut.canada', '1% 2% 3% 4% 5% -6%'],
    ['haircut.canada', '1% 2% 3% 4% 5% six'],
    ['haircut.terms', '1 3 3 10 35'],
    ['late.intradayFines', '500 1,000'],
    ['eligible.ddl', 'canada gold'],
  ])('rejects %s = %s', (name, value) => {
    expect(parameterNamed(name).accepts(value)).toBe(false);
  });
});

describe('the 2014 debt table', () => {
  it.each([
    ['canada', {}, [0.5, 1, 1.5, 2], 3, 11.5],
    ['canada', stripped, [0.5, 1, 1.5, 2], 3, 11.5],
    ['federal-guaranteed', {}, [1, 1.5, 2.5, 4], 4.5, 13],
    ['nha-mbs', {}, [1, 1.5, 2.5, 4], 4.5, 13],
    ['provincial', {}, [1.5, 2, 3, 4.5], 6, 14.5],
    ['provincial-guaranteed', {}, [2, 2.5, 3.5, 5], 6.5, 15],
    ['corporate', { sp: 'AAA' }, [3, 3.5, 4, 6.5], 9, 9],
    ['corporate', { sp: 'AA' }, [3, 3.5, 4, 6.5], 9, 9],
    ['corporate', { sp: 'A' }, [5, 5.5, 6, 8.5], 11, 11],
    ['public-sector', {}, [15, 16, 17, 18.5], 20, 20],
    ['municipal', {}, [20, 21, 22, 23.5], 25, 25],
    ['corporate', { sp: 'BBB' }, [30, 30, 32, 33], 35, 35],
    ['corporate', { sp: 'BB' }, [100, 100, 100, 100], 100, 100],
    ['us-treasury', {}, [1, 1, 1.5, 3], 4.5, 4.5],
  ])('gives %s %o its rates on either side of 2014-10-31', (bondClass, terms, first, before, after) => {
    const on = (date) => (bond) => {
      const rules = rulesWith({ 'cds.edition': '2014' }, date);
      return haircutMethods(rules).debt(bond, rules);
    };
    expectRow(on('2014-10-30'), edges('2014-10-30', [1, 3, 5, 10]), bondClass, terms, [...first, before]);
    expectRow(on('2014-10-31'), [['2024-11-01', '2099-01-01']], bondClass, terms, [after]);
    expectRow(on('2015-01-20'), edges('2015-01-20', [1, 3, 5, 10]), bondClass, terms, [...first, after]);
  });
});
