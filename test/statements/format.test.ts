import * as fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { money } from '../../shared/core/money.ts';
import { difference } from '../../shared/statements/contents.ts';
import { effectiveDeadline } from '../../shared/statements/deadline.ts';
import { formatChange, formatShort, formatTime, formatValue } from '../../shared/statements/format.ts';

const plain = (text: string) => text.replace(/[\u00a0\u202f]/g, ' ');

describe('numbers and times', () => {
  it.each([
    ['1234567.80', 'CAD', '$1,234,567.80', '1 234 567,80 $'],
    ['-999.00', 'CAD', '-$999.00', '-999,00 $'],
    ['1000.00', 'USD', 'US$1,000.00', '1 000,00 $ US'],
    ['123456789012345678.91', 'CAD', '$123,456,789,012,345,678.91', '123 456 789 012 345 678,91 $'],
    ['0.025', 'ratio', '2.5%', '2,5 %'],
    ['1', 'ratio', '100%', '100 %'],
    ['0', 'ratio', '0%', '0 %'],
    ['-12000.125', 'number', '-12,000.125', '-12 000,125'],
    ['', 'CAD', '', ''],
  ] as const)('writes %s in %s', (value, unit, en, fr) => {
    expect([formatValue(value, unit, 'en'), plain(formatValue(value, unit, 'fr'))]).toEqual([en, fr]);
  });

  it('writes dollars as Intl does for Canada', async () => {
    await fc.assert(
      fc.property(fc.integer({ min: -1e14, max: 1e14 }), fc.constantFrom('en', 'fr'), (cents, language) => {
        const intl = new Intl.NumberFormat(`${language}-CA`, { style: 'currency', currency: 'CAD' });
        expect(plain(formatValue((cents / 100).toFixed(2), 'CAD', language))).toBe(plain(intl.format(cents / 100)));
      }),
    );
  });

  it('takes a difference to the cent, however large the amounts', async () => {
    const dollars = fc.oneof(...[10n ** 3n, 10n ** 14n, 10n ** 20n].map((max) => fc.bigInt({ min: -max, max })));
    const text = (cents: bigint) => money(String(cents)).div(100).toFixed(2);
    await fc.assert(
      fc.property(dollars, dollars, (a, b) => {
        expect(difference(text(a), text(b), 'CAD')).toBe(text(a - b));
      }),
      { numRuns: 2000 },
    );
  });

  it('signs a change unless it is zero', () => {
    expect(['5.00', '-5.00', '0.00'].map((value) => formatChange(value, 'CAD', 'en'))).toEqual([
      '+$5.00',
      '-$5.00',
      '$0.00',
    ]);
  });

  it.each([
    [0, '$0', '0 $'],
    [-2500, '-$2.5k', '-2,5 k$'],
    [1_250_000, '$1.25M', '1,25 M$'],
    [3e9, '$3B', '3 G$'],
  ])('shortens %d for an axis', (value, en, fr) => {
    expect([formatShort(value, 'CAD', 'en'), plain(formatShort(value, 'CAD', 'fr'))]).toEqual([en, fr]);
  });

  it('writes a time with its weekday', () => {
    expect(formatTime('2025-04-01T09:30', 'en')).toBe('09:30 on Tuesday, April 1, 2025');
    expect(plain(formatTime('2025-04-01T09:30', 'fr'))).toBe('9 h 30 le mardi 1er avril 2025');
  });
});

describe('a deadline of an hour after notice', () => {
  it.each([
    ['stays for an early notice', '2025-04-01', '2025-04-01T14:20:00Z', '11:30'],
    ['moves for a late notice, in summer time', '2025-04-01', '2025-04-01T15:05:00Z', '12:05'],
    ['moves for a late notice, in winter time', '2025-01-07', '2025-01-07T16:05:00Z', '12:05'],
    ['moves when it is already tomorrow in UTC only', '2025-04-01', '2025-04-02T01:00:00Z', '22:00'],
    ['stays when the day is rerun later', '2025-04-01', '2025-04-03T15:05:00Z', '11:30'],
  ])('%s', (_, date, committedAt, due) => {
    const deadline = { due: `${date}T11:30`, minutesAfterNotice: 60 };
    expect(effectiveDeadline(deadline, { date, committedAt }).due).toBe(`${date}T${due}`);
  });

  const late = { date: '2025-04-01', committedAt: '2025-04-01T15:05:00Z' };

  it('never leaves the final deadline before the first', () => {
    const deadline = { due: '2025-04-01T10:00', final: '2025-04-01T10:30', minutesAfterNotice: 60 };
    expect(effectiveDeadline(deadline, late).final).toBe('2025-04-01T12:05');
  });

  it('differs from a fixed deadline, which never moves', () => {
    expect(effectiveDeadline({ due: '2025-04-01T10:00' }, late)).toEqual({ due: '2025-04-01T10:00' });
  });
});
