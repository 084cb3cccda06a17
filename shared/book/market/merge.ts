import { compareText } from '../../core/collections.ts';
import { error, type Place } from '../../core/fault.ts';
import type { Dated } from './history.ts';
import { dateOfDay, FIELDS, ownerOf, type Problem, tenorTitle } from './rows.ts';

/** Vendors that keep prices in single precision write 36.18 as 36.18000030517578. */
const AGREEMENT = 1e-7;
const MOST_CONFLICTS = 50;

interface Conflict {
  readonly day: number;
  readonly field: number;
  readonly sides: readonly { readonly row: number; readonly value: number }[];
}

function isAscending(days: Uint16Array): boolean {
  for (let row = 1; row < days.length; row += 1) if ((days[row] as number) <= (days[row - 1] as number)) return false;
  return true;
}

/** Sorts a series in place, and makes one row of those that share a day. The result is the same in any order. */
export function mergeDays(series: Dated): { merged: Dated; conflicts: Conflict[] } {
  if (isAscending(series.days)) return { merged: series, conflicts: [] };
  const days = series.days.slice();
  const order = Uint32Array.from(days.keys()).sort((a, b) => (days[a] as number) - (days[b] as number));
  const conflicts: Conflict[] = [];
  let size = 0;
  for (const [field, into] of series.fields.entries()) {
    if (!into) continue;
    const values = into.slice();
    size = 0;
    for (let at = 0; at < order.length; size += 1) {
      const day = days[order[at] as number] as number;
      let [low, high] = [-1, -1];
      for (; at < order.length && days[order[at] as number] === day; at += 1) {
        const row = order[at] as number;
        const value = values[row] as number;
        if (Number.isNaN(value)) continue;
        if (low < 0 || value < (values[low] as number)) low = row;
        if (high < 0 || value > (values[high] as number)) high = row;
      }
      const [least, most] = low < 0 ? [Number.NaN, Number.NaN] : [values[low] as number, values[high] as number];
      series.days[size] = day;
      into[size] = most;
      if (most - least > AGREEMENT * Math.abs(most)) {
        const sides = [low, high].map((row) => ({ row, value: values[row] as number }));
        conflicts.push({ day, field, sides });
      }
    }
  }
  const merged = {
    days: series.days.subarray(0, size),
    fields: series.fields.map((field) => field?.subarray(0, size)),
  };
  return { merged, conflicts: conflicts.sort((a, b) => a.day - b.day) };
}

function columnOf(series: string, field: number): string {
  if (series.startsWith('prices/')) return FIELDS[field] ?? '';
  if (series.startsWith('curves/')) return tenorTitle(Number(series.slice(series.lastIndexOf('/') + 1)));
  return series.startsWith('fx/') ? 'usdcad' : 'volatility';
}

/** The earliest of a series' conflicts. If there are more, the last stands for them too. */
export function conflictProblems(
  series: string,
  conflicts: readonly Conflict[],
  originOf: (row: number) => Place,
): Problem[] {
  const owner = ownerOf(series);
  const id = owner.slice(owner.indexOf('/') + 1);
  return conflicts.slice(0, MOST_CONFLICTS).map(({ day, field, sides }, at) => {
    const [one, other] = sides
      .map(({ row, value }) => ({ ...originOf(row), value: String(value) }))
      .sort((a, b) => compareText(a.file, b.file) || a.line - b.line);
    const [date, there] = [dateOfDay(day), `${other?.file}:${other?.line}`];
    const fault = error(
      'conflicting-rows',
      `${there} gives ${other?.value} for ${id} on ${date}: correct or remove one`,
      {
        causeFr: `${there} donne ${other?.value} pour ${id} le ${date}`,
        column: columnOf(series, field),
        ...one,
      },
    );
    return { fault, owner, day, reach: at === MOST_CONFLICTS - 1 ? 'onward' : 'day' };
  });
}
