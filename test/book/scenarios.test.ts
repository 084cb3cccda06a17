import { expect, it } from 'vitest';
import { parseTable } from '../../shared/book/book.ts';
import { scenariosOf } from '../../shared/book/scenarios.ts';
import { SCENARIOS } from '../../shared/book/tables/reference.ts';
import { csv, DATE, DAYS } from '../support/tiny-book.ts';

const levels = { OLD: [100, 80, 60, 1, 1, 1, 1, 1, 1, 1], NEW: [9, 9, 9, 9, 9, 9, 9, 9, 9] };
const market = { days: DAYS, prices: (id) => levels[id] && { level: Float64Array.from(levels[id]) } };

async function scenarios(rows, date = DATE) {
  const table = await parseTable(SCENARIOS, 'scenarios.csv', Buffer.from(csv('scenario,kind,target,value', ...rows)));
  return scenariosOf(table, market, date);
}

it.each([
  [{ security: 'X', sector: 'energy', commodityClass: 'index' }, -0.1],
  [{ security: 'Y', sector: 'energy', commodityClass: 'index' }, -0.2],
  [{ security: 'Y', commodityClass: 'index' }, -0.3],
  [{ security: 'Y', commodityClass: 'equity' }, -0.4],
  [{ security: 'Y', commodityClass: 'bond' }, 0],
])('moves %o by its most specific row', async (shocked, move) => {
  const [scenario] = await scenarios([
    's,price,*,-40%',
    's,price,class:index,-0.3',
    's,price,sector:energy,-0.2',
    's,price,X,-0.1',
  ]);
  expect(scenario.priceMove(shocked)).toBe(move);
});

it('replays a security that was there, and shocks one that was not', async () => {
  const [scenario] = await scenarios([`s,replay,,${DAYS[0]}/${DAYS[2]}`, 's,price,*,-0.15']);
  expect(['OLD', 'NEW'].map((security) => scenario.priceMove({ security }))).toEqual([60 / 100 - 1, -0.15]);
});

it('skips a replay up to and including its last day', async () => {
  expect(await scenarios([`s,replay,,${DAYS[0]}/${DATE}`, 's,price,*,-0.15'])).toEqual([]);
});

it('interpolates tenor rows, flat outside, and falls back to the curve and then to *', async () => {
  const [scenario] = await scenarios([
    's,yield,*,0.5',
    's,yield,on,0.25',
    's,yield,ca,9',
    's,yield,ca:10,3',
    's,yield,ca:2,1',
  ]);
  expect([
    ...scenario.yieldMoves('ca', [1, 6, 30]),
    ...scenario.yieldMoves('on', [1]),
    ...scenario.yieldMoves('qc', [1]),
  ]).toEqual([1, 2, 3, 0.25, 0.5]);
});

it.each([
  ['s,price,*,-13', 'cannot fall by more than 100%'],
  ['s,price,*,much', 'must be a number'],
  ['s,price,,-0.1', 'must say what moves'],
  ['s,replay,,2020-03-12/2020-03-10', 'the earlier first'],
  ['s,yield,ca:ten,0.01', 'number of years'],
])('refuses %s', async (row, cause) => {
  await expect(scenarios([row])).rejects.toThrow(new RegExp(`scenarios.csv:2, .*${cause}`));
});
