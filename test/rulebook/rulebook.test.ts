import { expect, it } from 'vitest';
import { PARAMETERS, parameterNamed } from '../../shared/rulebook/parameters.ts';
import { Rules } from '../../shared/rulebook/rulebook.ts';

it('has a dated default', () => {
  expect(['2020-12-31', '2021-01-04'].map((date) => new Rules(date).get('cns.stressEnd'))).toEqual([
    '2009-06-30',
    '2020-12-31',
  ]);
});

it('takes the latest override on or before the date, in any row order', () => {
  const rows = [
    { parameter: 'cns.mpor', value: 5, from: '2024-06-03' },
    { parameter: 'cns.mpor', value: 3 },
    { parameter: 'cns.mpor', value: 4, from: '2024-01-02' },
  ];
  expect(['2024-01-01', '2024-01-02', '2024-06-03'].map((date) => new Rules(date, rows).get('cns.mpor'))).toEqual([
    3, 4, 5,
  ]);
  expect(new Rules('2024-06-03', rows, [{ parameter: 'cns.mpor', value: 9 }]).get('cns.mpor')).toBe(9);
});

it('prefers a value set for the target', () => {
  const rules = new Rules('2024-01-02', [{ parameter: 'fi.buffer:ontario', value: 1.5 }]);
  expect([rules.get('fi.buffer', 'ontario'), rules.get('fi.buffer', 'canada')]).toEqual([1.5, 1]);
  expect(['cns.mpor:x', 'fi.buffer:', 'toString'].map(parameterNamed)).toEqual([undefined, undefined, undefined]);
});

it('reports what was read, with its basis and source', () => {
  const rules = new Rules('2024-01-02', [{ parameter: 'cns.lookback', value: 500 }]);
  rules.get('cns.lookback');
  rules.get('cns.decay');
  expect(rules.used()).toMatchObject([
    { parameter: 'cns.decay', value: 0.99, basis: 'assumed', source: 'default' },
    { parameter: 'cns.lookback', value: 500, basis: 'published', source: 'book' },
  ]);
});

it('has no default outside its own range', () => {
  const outside = Object.entries(PARAMETERS).filter(
    ([, each]) => ![each.initial, ...(each.changes ?? []).map(({ value }) => value)].every(each.accepts),
  );
  expect(outside.map(([name]) => name)).toEqual([]);
});
