import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { ScenarioMatrix } from '../../../shared/core/kernels/scenario-matrix.ts';

const cell = (row, column) => Math.sin(1 + 97 * row + column) / 7;

function filled(rows, columns) {
  const matrix = new ScenarioMatrix(rows, columns);
  for (let row = 0; row < rows; row += 1)
    matrix.row(row).set(Array.from({ length: columns }, (_, at) => cell(row, at)));
  return matrix;
}

/** Knows nothing of the other portfolios or rows, so to match it in every bit is to be independent of them. */
const plainProfit = ({ rows, values }, columns) =>
  Float64Array.from({ length: columns }, (_, at) =>
    rows.reduce((sum, row, held) => sum + values[held] * cell(row, at), 0),
  );

test('profits are the plain sums to the last bit, in any batch', async () => {
  const anyPortfolio = fc
    .array(fc.tuple(fc.nat(29), fc.integer()))
    .map((held) => held.sort(([a], [b]) => a - b))
    .map((held) => ({ rows: held.map(([row]) => row), values: held.map(([, cents]) => cents / 100) }));
  await fc.assert(
    fc.property(fc.array(anyPortfolio), fc.integer({ min: 30, max: 60 }), fc.nat(50), (portfolios, rows, columns) => {
      const profits = filled(rows, columns).profits(portfolios);
      expect(profits).toEqual(portfolios.map((portfolio) => plainProfit(portfolio, columns)));
    }),
  );
});

test("rows and results outlive a call that grows the kernels' memory", () => {
  const matrix = filled(5000, 3);
  const [view, [first]] = [matrix.row(7), matrix.profits([{ rows: [7], values: [1] }])];
  const rows = Array.from({ length: 5000 }, (_, row) => row);
  expect(matrix.profits([{ rows, values: rows }])).toEqual([plainProfit({ rows, values: rows }, 3)]);
  expect([[...view], [...first]]).toEqual(new Array(2).fill([cell(7, 0), cell(7, 1), cell(7, 2)]));
});

test('portfolios that span many blocks of rows are summed in their own order', () => {
  const portfolios = [1, 3, 7, 450].map((step) => {
    const rows = Array.from({ length: Math.ceil(1000 / step) }, (_, at) => at * step);
    return { rows, values: rows.map((row) => 1e6 * Math.cos(row + step)) };
  });
  expect(filled(1000, 35).profits(portfolios)).toEqual(portfolios.map((portfolio) => plainProfit(portfolio, 35)));
});

test('a row that is not a number spoils its holders only', () => {
  const matrix = new ScenarioMatrix(2, 1);
  matrix.row(0).fill(Number.NaN);
  matrix.row(1).fill(0.5);
  const profits = matrix.profits([0, 1].map((row) => ({ rows: [row], values: [4] })));
  expect(profits.map(([profit]) => profit)).toEqual([Number.NaN, 2]);
});

test.each([
  [{ rows: [2], values: [1] }, 'no row 2 among 2'],
  [{ rows: [-1], values: [1] }, 'no row -1 among 2'],
  [{ rows: [0.5], values: [1] }, 'no row 0.5 among 2'],
  [{ rows: [1, 0], values: [1, 1] }, 'row 0 is out of order'],
  [{ rows: [0, 1], values: [1] }, '2 rows with 1 values'],
])('%j is refused', (portfolio, message) => {
  expect(() => new ScenarioMatrix(2, 1).profits([portfolio])).toThrow(message);
});
