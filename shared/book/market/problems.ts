import { compareText } from '../../core/collections.ts';
import type { Fault } from '../../core/fault.ts';
import { stemOf } from '../file/names.ts';
import { countThrough, type Grid } from './grid.ts';
import type { History } from './history.ts';
import type { Problem } from './rows.ts';

const MOST_PER_SERIES = 20;

/** The problems of an owner that a cut-off can see. A bad row on a day that is no trading day is ignored like any other. */
export function problemsAt(history: History, owner: string, grid: Grid): Problem[] {
  return (history.problems.get(owner) ?? [])
    .filter(({ day, reach }) => day <= grid.cutoff && (reach !== 'day' || grid.isOpen(day)))
    .sort((a, b) => a.day - b.day || compareText(a.fault.file ?? '', b.fault.file ?? ''));
}

/** Whether rows that were lost, of nobody knows which series, could have been this one's. */
function couldHaveLost(history: History, series: string, { day, reach, fault }: Problem, grid: Grid): boolean {
  const days = history.series.get(series)?.days ?? new Uint16Array(0);
  const has = (each: number): boolean => days[countThrough(days, each) - 1] === each;
  const first = days[grid.firstRow(days)];
  if (first === undefined) return true;
  const lacksTheDay = day > first && grid.placeOf(day) >= 0 && !has(day);
  if (reach === 'day' || lacksTheDay) return lacksTheDay;
  if (reach === 'onward') return !grid.days.subarray(countThrough(grid.days, Math.max(day, first) - 1)).every(has);
  // Among files of one security each, the lost file was most likely another of them.
  const namedLikeTicker = history.named.size > 0 && /^[A-Z^][A-Z\d.=_-]*$/.test(stemOf(fault.file ?? '') ?? '');
  return !(has(grid.days.at(-1) ?? 0) && (history.named.has(series) || namedLikeTicker));
}

/** The errors of a series' own rows, and of rows that may have been its own. `unowned` are those of its kind. */
export function errorsOf(history: History, owner: string, unowned: readonly Problem[], grid: Grid): Fault[] {
  const faults = new Map<string, Fault>();
  const add = ({ fault }: Problem): unknown => faults.set(`${fault.line} ${fault.column} ${fault.file}`, fault);
  problemsAt(history, owner, grid).slice(0, MOST_PER_SERIES).forEach(add);
  for (const problem of unowned) {
    if (faults.size < MOST_PER_SERIES && couldHaveLost(history, owner, problem, grid)) add(problem);
  }
  return [...faults.values()];
}
