import { column } from '../cdcc/tables.ts';
import { type Table, text } from '../core/figure.ts';
import { money } from '../core/money.ts';
import type { Value } from '../rulebook/parameter.ts';
import { parameterNamed } from '../rulebook/parameters.ts';
import type { Override, Setting } from '../rulebook/rulebook.ts';
import { type Impact, impactFields } from './impact.ts';
import { type Field, tableFrom } from './tables.ts';

export interface Sensitivity extends Impact {
  readonly parameter: string;
  /** The value that it had, and the one that was tried. */
  readonly from: Value;
  readonly to: Value;
}

/** A decay of 0.99 is a weight of 0.01 on the new day, and it is that weight whose size matters. */
function stepped(parameter: string, value: number, step: number): number {
  const isNearOne = /(decay|confidence)$/i.test(parameter);
  return (
    isNearOne
      ? money(1).minus(
          money(1)
            .minus(value)
            .times(1 - step),
        )
      : money(value).times(1 + step)
  )
    .toSignificantDigits(12)
    .toNumber();
}

/** A step down and a step up, where the parameter allows them. Zero, a date, a choice and a list have none. */
export function neighboursOf({ parameter, value }: Setting, step: number): Override[] {
  const accepts = parameterNamed(parameter)?.accepts;
  if (typeof value !== 'number' || !accepts) return [];
  return [-step, step].flatMap((signed) => {
    const exact = stepped(parameter, value, signed);
    // A count moves by at least one.
    const whole = signed < 0 ? Math.floor(exact) : Math.ceil(exact);
    const next = [exact, ...(Number.isInteger(value) ? [whole] : [])].find(accepts);
    return next === undefined || next === value ? [] : { parameter, value: next };
  });
}

export function sweepTable(rows: readonly Sensitivity[]): Table {
  const fields: Field<Sensitivity>[] = [
    [column('parameter', 'Parameter', 'Paramètre', 'text'), (row) => row.parameter],
    [column('from', 'From', 'De', 'text'), (row) => String(row.from)],
    [column('to', 'To', 'À', 'text'), (row) => String(row.to)],
    ...impactFields().filter(([{ name }]) => name !== 'item'),
  ];
  return tableFrom('sweep', text('Change in each total', 'Variation de chaque total'), fields, rows);
}
