import * as fc from 'fast-check';
import Papa from 'papaparse';
import { describe, expect, it } from 'vitest';
import { figure } from '../../shared/core/figure.ts';
import { csvText } from '../../shared/statements/csv.ts';
import { figuresCsv } from '../../shared/statements/figures-csv.ts';
import { BASE, callOf, figuresOf, participantOf, resultOf, statementOf, tableOf } from './results.ts';

const parse = (text: string, delimiter = ',') => Papa.parse<string[]>(text, { delimiter, skipEmptyLines: true }).data;

describe('a CSV cell', () => {
  it.each(['=SUM(A1)', '+1+1', '-1+1', '@cmd', '\t=1', ' =1', '=1\n+2', '-5\n=1'])('keeps %j as text', (cell) => {
    expect(parse(csvText([[cell, 'x']]))).toEqual([[`'${cell}`, 'x']]);
  });

  it.each(['-500.25', '-3', 'NA', '00123', 'a=b'])('leaves %j as it is', (cell) => {
    expect(csvText([[cell, 'x']])).toBe(`${cell},x\n`);
  });

  it('cannot add a row or a column, whatever it holds', async () => {
    const cell = fc.string({ unit: fc.constantFrom('a', 'é', '"', ',', ';', '\n', '\r', '=', '-', '1', ' ') });
    await fc.assert(
      fc.property(cell, (text) => {
        const rows = Papa.parse(csvText([['a', text, 'b']]), { delimiter: ',', newline: '\n' }).data;
        expect(rows).toEqual([['a', expect.toBeOneOf([text, `'${text}`]), 'b'], ['']]);
      }),
    );
  });
});

describe('the figures of a run', () => {
  it('lists each once, the house first, and none for the withheld', () => {
    const twice = participantOf({ figures: [...figuresOf(), figure(BASE, 'L2', 300000)] });
    const withheld = participantOf({ participant: 'P02', withheld: true });
    expect(figuresCsv(resultOf([twice, withheld], { house: [figure(BASE, '', 7)] })).split('\n')).toEqual([
      'participant,item,figure,value',
      ',,base_im,7.00',
      'P01,,requirement,1499500.25',
      'P01,,base_im,1500000.50',
      'P01,L1,base_im,1200000.50',
      'P01,L2,base_im,300000.00',
      'P01,,credit,-500.25',
      '',
    ]);
  });
});

describe('a CSV statement', () => {
  it('opens in Excel: a byte-order mark, CRLF, and amounts as numbers', () => {
    const { csv } = statementOf({ calls: [callOf()] });
    expect(csv).toMatch(/^\ufeffsection,item,name,label,value,unit,previous,change,note\r\n/);
    expect(csv).toContain('statement,,participant,Société Érable,P01,');
    expect(csv).toContain('call,cns-participant,amount,To pay,499500.25,CAD,');
    expect(csv).toContain('call,cns-participant,due,Deadline,2025-04-01 10:00,');
    expect(csv).toContain('figure,,base_im,Base margin,1500000.50,CAD,1600000.00,-99999.50,Manual §2\r\n');
  });

  it('has semicolons and decimal commas in French', () => {
    expect(statementOf({ language: 'fr' }).csv).toContain('figure;;credit;Crédit;-500,25;CAD;;;Manual §3\r\n');
  });

  it('lists tables under their own headings, in rows as wide as the others', () => {
    const rows = parse(statementOf({ tables: [tableOf('pledges', [['=A1', '-5.00']])] }).csv);
    expect(rows.slice(-2).map((row) => row.slice(0, 3))).toEqual([
      ['table:pledges', 'Security', 'Amount'],
      ['table:pledges', "'=A1", '-5.00'],
    ]);
    expect(new Set(rows.map((row) => row.length))).toEqual(new Set([9]));
  });
});
