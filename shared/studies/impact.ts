import { column } from '../cdcc/tables.ts';
import { nth, sortedByKey } from '../core/collections.ts';
import type { IsoDate } from '../core/dates.ts';
import { type Table, text, type Unit } from '../core/figure.ts';
import { type Field, tableFrom } from './tables.ts';

/** One job's amounts over a span, by date and then by participant or security. */
export interface JobAmounts {
  readonly unit: Unit;
  readonly days: Map<IsoDate, DayAmounts>;
}

export interface DayAmounts {
  readonly items: readonly string[];
  /** NaN for a participant that was withheld. */
  readonly amounts: Float64Array;
}

export type SpanAmounts = ReadonlyMap<string, JobAmounts>;

/** Over the days on which both rulebooks gave the item a figure. A blank item is the job's total. */
export interface Impact {
  readonly job: string;
  readonly item: string;
  readonly unit: Unit;
  readonly days: number;
  /** Daily means. */
  readonly before: number;
  readonly after: number;
  /** The largest rise and fall on any one day, both at least zero. */
  readonly rise: number;
  readonly fall: number;
}

const NOTHING = { days: 0, before: 0, after: 0, rise: 0, fall: 0 };

function byItem({ items, amounts }: DayAmounts): Map<string, number> {
  return new Map(items.map((item, at) => [item, nth(amounts, at)]));
}

function jobImpacts(job: string, { unit, days }: JobAmounts, other: JobAmounts | undefined): Impact[] {
  const sums = new Map<string, typeof NOTHING>();
  const add = (item: string, before: number, after: number): void => {
    const sum = sums.get(item) ?? NOTHING;
    sums.set(item, {
      days: sum.days + 1,
      before: sum.before + before,
      after: sum.after + after,
      rise: Math.max(sum.rise, after - before),
      fall: Math.max(sum.fall, before - after),
    });
  };
  for (const [date, day] of days) {
    const otherDay = other?.days.get(date);
    if (!otherDay) continue;
    const [first, second] = [byItem(day), byItem(otherDay)];
    let [count, totalBefore, totalAfter] = [0, 0, 0];
    for (const item of [...new Set([...first.keys(), ...second.keys()])].sort()) {
      // A participant without a figure owes nothing, but a security without a haircut has none to compare.
      const absent = unit === 'ratio' ? Number.NaN : 0;
      const [before, after] = [first.get(item) ?? absent, second.get(item) ?? absent];
      if (Number.isNaN(before + after)) continue;
      add(item, before, after);
      [count, totalBefore, totalAfter] = [count + 1, totalBefore + before, totalAfter + after];
    }
    const over = unit === 'ratio' ? count : 1;
    if (count > 0) add('', totalBefore / over, totalAfter / over);
  }
  return sortedByKey(sums).map(([item, sum]) => ({
    job,
    item,
    unit,
    ...sum,
    before: sum.before / sum.days,
    after: sum.after / sum.days,
  }));
}

export function impactsOf(before: SpanAmounts, after: SpanAmounts): Impact[] {
  return [...before].flatMap(([job, amounts]) => jobImpacts(job, amounts, after.get(job)));
}

/** With `unit`, for rows that all have it. Without, each row names its own. */
export function impactFields(unit?: Unit): Field<Impact>[] {
  const amount = (name: string, en: string, fr: string, get: (row: Impact) => number): Field<Impact> => [
    column(name, en, fr, unit ?? 'number'),
    (row) => (row.unit === 'ratio' ? get(row) : Math.round(100 * get(row)) / 100),
  ];
  return [
    [column('job', 'Job', 'Calcul', 'text'), (row) => row.job],
    [column('item', 'Of', 'De', 'text'), (row) => row.item],
    [column('unit', 'Unit', 'Unité', 'text'), (row) => row.unit],
    [column('days', 'Days', 'Jours', 'number'), (row) => row.days],
    amount('before', 'Before', 'Avant', (row) => row.before),
    amount('after', 'After', 'Après', (row) => row.after),
    amount('change', 'Change', 'Variation', (row) => row.after - row.before),
    [column('relative_change', '%', '%', 'ratio'), (row) => row.after / row.before - 1],
    amount('largest_rise', 'Largest rise', 'Plus forte hausse', (row) => row.rise),
    amount('largest_fall', 'Largest fall', 'Plus forte baisse', (row) => row.fall),
  ];
}

export function impactTable(impacts: readonly Impact[], unit?: Unit): Table {
  return tableFrom('impacts', text('Daily means', 'Moyennes quotidiennes'), impactFields(unit), impacts);
}
