import { cell, type Fault, type Place, warning } from '../../core/fault.ts';

/** Rows add up, so one that was sent twice would count twice without a word. */
export function repeatedRows<Row extends Place & { readonly participant: string }>(
  rows: readonly Row[],
  column: keyof Row & string,
): Fault[] {
  const firstLines = new Map<string, number>();
  return rows.flatMap((row) => {
    const key = JSON.stringify({ ...row, line: 0 });
    const first = firstLines.get(key);
    if (first === undefined) {
      firstLines.set(key, row.line);
      return [];
    }
    return warning('repeated-row', `the row is the same as line ${first}, and both count: remove it if it is a copy`, {
      ...cell(row, column),
      causeFr: `la ligne est identique à la ligne ${first} et les deux comptent; retirez-la si c'est un doublon`,
      participants: [row.participant],
    });
  });
}
