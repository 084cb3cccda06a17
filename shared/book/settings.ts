import { fromEpochDay, type IsoDate } from '../core/dates.ts';
import { cell, error, Refusal } from '../core/fault.ts';
import type { Parameter, Value } from '../rulebook/parameter.ts';
import { parameterNamed } from '../rulebook/parameters.ts';
import type { Override } from '../rulebook/rulebook.ts';
import { dayOf, momentOf, ordersOf } from './file/dates.ts';
import { decimalText, type Marks } from './file/numbers.ts';
import type { LoadedOf } from './schema.ts';
import type { RULEBOOK } from './tables/reference.ts';

const ALONE: Marks = { ',': 'unsettled', '.': 'fraction' };

/** A number in a cell of words; undefined if it is none, or could be two. */
export function parseNumber(text: string): number | undefined {
  const decimal = decimalText(text.trim(), () => ALONE);
  return typeof decimal === 'string' ? Number(decimal) : undefined;
}

/** A date in a cell of words; undefined if it is none, or could be two. */
export function parseDate(text: string): IsoDate | undefined {
  const moment = momentOf(text.trim());
  const day = moment && dayOf(moment, () => ordersOf([text.trim()]));
  return day === undefined ? undefined : fromEpochDay(day);
}

function settingOf(parameter: Parameter, text: string): Value | undefined {
  if (parameter.kind === 'number') return parseNumber(text);
  if (parameter.kind === 'date') return parseDate(text);
  // A spreadsheet saves 09:30 as 9:30 or 09:30:00.
  const clock = /^(\d\d?)(?::| ?h ?)(\d\d)(:00)?$/.exec(text);
  const spellings = [text, text.toLowerCase(), `${clock?.[1]?.padStart(2, '0')}:${clock?.[2]}`];
  return spellings.find(parameter.accepts);
}

/** A book's own parameter values. One bad row could change anybody's figures, so it refuses the run. */
export function overridesOf(table: LoadedOf<typeof RULEBOOK> | undefined): Override[] {
  const faults = table?.rejected.flatMap((row) => row.faults) ?? [];
  const overrides: Override[] = [];
  for (const row of table?.rows ?? []) {
    const parameter = parameterNamed(row.parameter);
    const value = parameter && settingOf(parameter, row.value);
    if (!parameter) {
      faults.push(error('unknown-parameter', 'no such parameter: `cover1 rules` lists them', cell(row, 'parameter')));
    } else if (value === undefined || !parameter.accepts(value)) {
      faults.push(error('out-of-range', `${row.parameter} must be ${parameter.range}`, cell(row, 'value')));
    } else overrides.push({ parameter: row.parameter, value, from: row.from });
  }
  if (faults.length > 0) throw new Refusal(faults);
  return overrides;
}
