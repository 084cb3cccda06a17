import type { Columns, TableSchema } from '../book/schema.ts';
import type { Day } from '../core/run.ts';

export interface DemoFile {
  /** From the root of the book, with forward slashes. */
  readonly path: string;
  readonly content: string;
}

type Value = string | number | undefined;

export type DemoRow<Schema extends TableSchema> = { readonly [Name in keyof Schema['columns']]?: Value };

/** No generated value holds a comma, a quote or a line break, so nothing needs quoting. */
export function csvFile(path: string, header: readonly string[], rows: readonly (readonly Value[])[]): DemoFile {
  return { path, content: `${[header, ...rows].map((cells) => cells.join(',')).join('\n')}\n` };
}

function folderOf(folder: TableSchema['folder'], day?: Day): string {
  return [folder, day?.date, day?.slot].filter(Boolean).join('/');
}

/** It has every column of the schema, so that whoever edits the book sees what can be filled in. */
export function tableFile<Shape extends Columns>(
  schema: TableSchema<Shape>,
  rows: readonly DemoRow<TableSchema<Shape>>[],
  day?: Day,
): DemoFile {
  const header = Object.keys(schema.columns);
  const cells = rows.map((row) => header.map((name) => row[name]));
  return csvFile(`${folderOf(schema.folder, day)}/${schema.name}.csv`, header, cells);
}

export function readyFile(folder: 'cds' | 'cdcc', day: Day): DemoFile {
  return { path: `${folderOf(folder, day)}/_READY`, content: '' };
}

export function roundTo(value: number, step: number): number {
  return step < 1 ? Math.round(value / step) / Math.round(1 / step) : Math.round(value / step) * step;
}
