import { printable } from '../core/fault.ts';

export type Align = 'left' | 'right';

/** Lines of aligned columns for a terminal. The first row is the heading, and is underlined. */
export function columns(rows: readonly (readonly string[])[], aligns: readonly Align[]): string[] {
  const cells = rows.map((row) => row.map(printable));
  const widths = aligns.map((_, at) => cells.reduce((most, row) => Math.max(most, row[at]?.length ?? 0), 0));
  const rule = widths.map((width) => '-'.repeat(width));
  return cells.toSpliced(1, 0, rule).map((row) =>
    widths
      .map((width, at) => (aligns[at] === 'right' ? (row[at] ?? '').padStart(width) : (row[at] ?? '').padEnd(width)))
      .join('  ')
      .trimEnd(),
  );
}
