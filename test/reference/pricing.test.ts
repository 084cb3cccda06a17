import { readFileSync } from 'node:fs';
import Papa from 'papaparse';
import { expect, test } from 'vitest';
import { daysBetween } from '../../shared/core/dates.ts';
import { impliedVolatility } from '../../shared/pricing/implied-volatility.ts';
import { optionPrice } from '../../shared/pricing/option-price.ts';

function rowsOf(path) {
  const text = readFileSync(new URL(`../../../shared/${path}`, import.meta.url), 'utf8');
  return Papa.parse(text, { header: true, skipEmptyLines: true, dynamicTyping: true }).data;
}

test('the tree is within 0.01 of all 400 converged American prices', () => {
  const errors = rowsOf('acceptance/american-options.csv').map((row) => {
    const option = {
      type: row.type,
      style: 'american',
      strike: row.strike,
      rate: row.rate,
      dividendYield: row.dividend_yield,
    };
    return Math.abs(
      optionPrice(option, { underlying: row.spot, volatility: row.volatility, years: row.days / 365 }) - row.price,
    );
  });
  expect(errors).toHaveLength(400);
  expect(Math.max(...errors)).toBeLessThan(0.01);
});

// The options are European. Reading them as American too puts the same junk through the tree.
test.each([
  ['european', 1e-6],
  ['american', 0.05],
])(
  'every Montréal Exchange index option mark, as %s, has a volatility or is outside its bounds',
  (style, tolerance) => {
    const index = new Map(rowsOf('book/market/prices/XIU.TO.csv').map((row) => [row.Date, 40 * row.Close]));
    const [rate, dividendYield] = [0.015, 0.03];
    const rows = rowsOf('as-saved/mx-sxo-options.csv');
    const outcomes = new Set();
    const wrong = rows.filter((row) => {
      const [strike, price, underlying] = [row['Strike Price'], row['Settlement Price'], index.get(row.Date)];
      const years = daysBetween(row.Date, row['Expiry Date']) / 365;
      const option = { type: row['Call/Put'] === 0 ? 'call' : 'put', style, strike, rate, dividendYield };
      const { outcome, volatility } = impliedVolatility(option, { price, underlying, years });
      outcomes.add(outcome);
      if (outcome === 'implied')
        return !(Math.abs(optionPrice(option, { underlying, volatility, years }) - price) < tolerance);
      if (outcome === 'expired') return years > 0;

      const [asset, cash] = [underlying * Math.exp(-dividendYield * years), strike * Math.exp(-rate * years)];
      const sign = option.type === 'call' ? 1 : -1;
      const floor = Math.max(0, sign * (asset - cash), style === 'american' ? sign * (underlying - strike) : 0);
      return outcome === 'below-bound' ? price > floor + tolerance : price < (sign > 0 ? asset : cash) - 0.01;
    });
    expect(rows).toHaveLength(15_872);
    expect([...outcomes]).toEqual(expect.arrayContaining(['implied', 'below-bound']));
    expect(wrong).toEqual([]);
  },
);
