import { nth } from '../core/collections.ts';
import { printable } from '../core/fault.ts';

type Align = 'left' | 'right';

export const LINE_WIDTH = 100;
const GAP = '  ';
/** Text is not squeezed below this, so a table of many columns may run wider than asked. */
const NARROWEST = 12;

/** Breaks at spaces, and inside a word only if it is longer than a line. Later lines keep the indent. */
export function wrap(text: string, width = LINE_WIDTH): string[] {
  let rest = printable(text);
  const indent = ' '.repeat(Math.min(rest.length - rest.trimStart().length, width >> 1));
  const lines: string[] = [];
  while (rest.length > width) {
    const space = rest.lastIndexOf(' ', width);
    const end = space > indent.length ? space : width;
    lines.push(rest.slice(0, end));
    rest = indent + rest.slice(end).trimStart();
  }
  return [...lines, rest];
}

function longest(texts: readonly string[]): number {
  return texts.reduce((most, text) => Math.max(most, text.length), 1);
}

/** Takes room from the widest text first. Amounts are never broken, though their headings may be. */
function widthsOf(rows: readonly (readonly string[])[], aligns: readonly Align[], room: number): number[] {
  const cells = aligns.map((_, at) => rows.map((row) => printable(row[at] ?? '')));
  const widths = cells.map((column) => Math.min(room, longest(column)));
  const least = cells.map(([heading = '', ...body], at) =>
    aligns[at] === 'right' ? longest([...heading.split(' '), ...body]) : NARROWEST,
  );
  let over = widths.reduce((all, width) => all + width + GAP.length, -GAP.length) - room;
  for (; over > 0; over -= 1) {
    const loose = widths.map((width, at) => (width > nth(least, at) ? width : 0));
    const widest = Math.max(...loose);
    if (widest === 0) break;
    widths[loose.indexOf(widest)] = widest - 1;
  }
  return widths;
}

/** Lines of aligned columns for a terminal. The first row is the heading, and is underlined. */
export function columns(rows: readonly (readonly string[])[], aligns: readonly Align[], room = LINE_WIDTH): string[] {
  const widths = widthsOf(rows, aligns, room);
  const rule = widths.map((width) => '-'.repeat(width));
  return rows.toSpliced(1, 0, rule).flatMap((row) => {
    const cells = widths.map((width, at) => wrap(row[at] ?? '', width));
    return Array.from({ length: Math.max(...cells.map((cell) => cell.length)) }, (_, line) =>
      cells
        .map((cell, at) => (cell[line] ?? '')[aligns[at] === 'right' ? 'padStart' : 'padEnd'](nth(widths, at)))
        .join(GAP)
        .trimEnd(),
    );
  });
}
