import type { Place } from '../core/fault.ts';

/** Rows made in code, in the form of a table that was read without fault. */
export function asLoaded<Row extends Place>(
  rows: readonly Row[],
): { file: string; rows: readonly Row[]; rejected: []; warnings: [] } {
  return { file: rows[0]?.file ?? '', rows, rejected: [], warnings: [] };
}
