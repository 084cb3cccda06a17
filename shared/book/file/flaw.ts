import { error, type Fault } from '../../core/fault.ts';
import { excerpt } from './limits.ts';

/** Why a cell or row cannot be read, before it is known where it stands. */
export class Flaw {
  readonly code: string;
  readonly cause: string;
  readonly causeFr: string;

  constructor(code: string, cause: string, causeFr: string) {
    this.code = code;
    this.cause = cause;
    this.causeFr = causeFr;
  }

  at(file: string, line: number, column: string | undefined, value: string): Fault {
    const where = { file, line, ...(column !== undefined && { column }), value: excerpt(value) };
    return error(this.code, this.cause, { causeFr: this.causeFr, ...where });
  }
}

export const MISSING: Flaw = new Flaw('missing-value', 'a value is required', 'une valeur est requise');

/** How spreadsheets, databases and vendors write that a number or date is missing. */
export function isMissing(text: string): boolean {
  return /^(|null|none|nan|nat|n\/?a|#n\/a|n\.?\/?d\.?|s\.?\/?o\.?|\\n|\.{1,3}|[-–—]{1,2})$/i.test(text);
}
