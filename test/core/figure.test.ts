import { expect, it } from 'vitest';
import { contributionTable } from '../../shared/core/contributions.ts';
import { describeFault, error } from '../../shared/core/fault.ts';
import { figure, figureKind, flatten, text, total } from '../../shared/core/figure.ts';
import { money } from '../../shared/core/money.ts';

const KIND = figureKind('margin', text('Margin', 'Marge'), 'rule');

it('adds up rounded parts, not the amounts behind them', () => {
  expect(total(KIND, '', [figure(KIND, 'L1', 0.004), figure(KIND, 'L2', 0.004)]).value).toBe('0.00');
});

it('will not give one name and item two values', () => {
  expect(() => flatten([figure(KIND, 'L1', 1), figure(KIND, 'L1', 2)])).toThrow('both 1.00 and 2.00');
});

it('lists the largest contributors and puts the rest in one row', () => {
  const columns = [{ name: 'id', label: KIND.label, unit: 'text' }];
  const contributors = {
    name: 'n',
    title: KIND.label,
    columns,
    amounts: [1, -7, 0, 5, 2],
    cellsOf: (at) => [`S${at}`],
  };
  const { rows } = contributionTable(contributors, money(1), 2);
  expect(rows.map(([name, amount]) => [name.en ?? name, amount])).toEqual([
    ['S1', '-7.00'],
    ['S3', '5.00'],
    ['All others', '3.00'],
  ]);
});

it('describes a fault on one line, whatever its text', () => {
  const fault = error('code', 'is\nbad', { file: 'a\u001b.csv', line: 3, column: 'quantity', value: '1\n2' });
  expect(describeFault(fault)).toBe('a\\u001b.csv:3, quantity "1\\n2": is\\u000abad');
});
