import * as fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { figure, total } from '../../shared/core/figure.ts';
import { columns } from '../../shared/statements/columns.ts';
import { explanation, resultTable } from '../../shared/statements/terminal.ts';
import { whatIfCsv, whatIfTable } from '../../shared/statements/what-if.ts';
import { BASE, callOf, figuresOf, participantOf, resultOf, revisionOf } from './results.ts';

const squeezed = (text: string) => text.replace(/ ?\.{3,} | +/g, ' ');

describe('columns', () => {
  it('aligns text to the left and amounts to the right', () => {
    expect(
      columns(
        [
          ['Id', 'Sum'],
          ['P01', '5'],
          ['P2', '1,000'],
        ],
        ['left', 'right'],
      ),
    ).toEqual(['Id     Sum', '---  -----', 'P01      5', 'P2   1,000']);
  });

  it('fits any text in 100 columns, loses none of it, and never breaks an amount', async () => {
    const words = (letter: string) =>
      fc.string({ unit: fc.constantFrom(letter, letter, letter, ' '), maxLength: 300, size: 'max' });
    await fc.assert(
      fc.property(words('x'), words('y'), (first, second) => {
        const lines = columns(
          [
            ['A', 'B', 'C'],
            [first, second, '-$1,234,567,890.12'],
          ],
          ['left', 'left', 'right'],
        );
        expect(Math.max(...lines.map((line) => line.length))).toBeLessThanOrEqual(100);
        expect(lines.join('').match(/[xy]/g)?.length).toBe((first + second).match(/[xy]/g)?.length);
        expect(lines[2]).toMatch(/-\$1,234,567,890\.12$/);
      }),
    );
  });
});

describe('the table of a run', () => {
  it('lists the calls with their amounts and deadlines, the largest first', () => {
    const participants = [
      participantOf({ calls: [callOf({ amount: '5.00' })] }),
      participantOf({ participant: 'P02', calls: [callOf()] }),
      participantOf({ participant: 'P03', calls: [callOf({ amount: '0.00' })] }),
      participantOf({ participant: 'P04', withheld: true, figures: [] }),
    ];
    const lines = squeezed(resultTable(resultOf(participants), revisionOf())).split('\n');
    expect(lines).toContain('P01 Société Érable $1,499,500.25 +$99,500.25');
    expect(lines.filter((line) => line.includes('cns-participant'))).toEqual([
      'P02 cns-participant $1,000,000.00 $499,500.25 2025-04-01 10:00',
      'P01 cns-participant $1,000,000.00 $5.00 2025-04-01 10:00',
    ]);
    expect(lines).toContain('P04 is withheld: $1,400,000.00 of March 31, 2025 stays in force.');
  });

  it('gives the deadline where no pledges are known', () => {
    expect(resultTable(resultOf())).toContain('Any shortfall is due by 10:00 on Tuesday, April 1, 2025');
  });

  it('says how many figures it left out', () => {
    const house = Array.from({ length: 75 }, (_, index) => figure(BASE, `S${index}`, index));
    expect(resultTable(resultOf([], { house }))).toMatch(/S59 +\$59.00\n... and 15 more/);
  });
});

describe('an explanation', () => {
  it('walks from the change down to the positions', () => {
    const own = participantOf();
    const lines = squeezed(explanation(resultOf([own]), own))
      .split('\n')
      .map((line) => line.trim());
    const expected = [
      'Change since March 31, 2025 +$99,500.25',
      'The market -$50,499.75',
      'Requirement (Manual §1) $1,499,500.25',
      'Base margin · L1 $1,200,000.50',
      'Confidence: 99%',
      'NA $1,200,000.50',
      'Credit (Manual §3) -$500.25',
    ];
    expect(lines.filter((line) => expected.includes(line))).toEqual(expected);
  });
});

describe('a what-if', () => {
  const before = [total(BASE, '', [figure(BASE, 'L1', 100), figure(BASE, 'L2', 50), figure(BASE, 'L3', 7)])];
  const after = [total(BASE, '', [figure(BASE, 'L1', 100), figure(BASE, 'L2', 20), figure(BASE, 'L4', 45.5)])];

  it('shows the totals and the items that move, with zero for one that comes or goes', () => {
    expect(squeezed(whatIfTable(before, after)).split('\n').slice(2, -1)).toEqual([
      'Base margin $157.00 $165.50 +$8.50',
      'Base margin L2 $50.00 $20.00 -$30.00',
      'Base margin L4 $0.00 $45.50 +$45.50',
      'Base margin L3 $7.00 $0.00 -$7.00',
    ]);
  });

  it('keeps the four usual columns in CSV', () => {
    expect(whatIfCsv('P01', before, after).split('\n')).toEqual(
      expect.arrayContaining(['participant,item,figure,value', 'P01,,base_im,165.50', 'P01,L2,base_im_change,-30.00']),
    );
  });
});

it('lets no name drive the terminal or forge a line', () => {
  const name = '\u001b[2J\nForged';
  const own = participantOf({
    participant: name,
    name,
    figures: figuresOf(name, name),
    calls: [callOf({ fund: name })],
  });
  const result = resultOf([own], { alerts: [{ code: 'alert', message: name }] });
  for (const text of [resultTable(result), explanation(result, own), whatIfTable([], own.figures)]) {
    expect(text).toContain('\\u001b[2J');
    expect(text).not.toContain('\u001b');
    expect(text).not.toMatch(/^Forged/m);
  }
});
