import type { IsoDate } from '../core/dates.ts';
import type { Deadline } from '../core/outcome.ts';
import { at } from '../core/toronto.ts';
import type { Rules } from '../rulebook/rulebook.ts';

/** CDS Risk Procedures chapter 8: a fine after the initial deadline, suspension after the final one. */
export function cdsDeadline(date: IsoDate, rules: Rules): Deadline {
  return { due: at(date, rules.get('cds.initialDeadline')), final: at(date, rules.get('cds.finalDeadline')) };
}
