import type { Language, Table } from '../core/figure.ts';
import { columns, LINE_WIDTH, wrap } from './columns.ts';
import { formatCell, forReading, isNumeric } from './format.ts';

/** Lines that belong together. */
export type Block = readonly string[];

/** Blocks with a blank line between them. Empty ones are left out. */
export function paragraphs(blocks: readonly Block[]): string {
  const filled = blocks.filter((block) => block.length > 0);
  return `${filled.map((block) => block.join('\n')).join('\n\n')}\n`;
}

export function tableBlock(whole: Table, language: Language, room = LINE_WIDTH): string[] {
  const table = forReading(whole);
  const headings = table.columns.map(({ label }) => label[language]);
  const rows = table.rows.map((row) => table.columns.map(({ unit }, at) => formatCell(row[at] ?? '', unit, language)));
  const aligns = table.columns.map(({ unit }) => (isNumeric(unit) ? 'right' : 'left'));
  return [...wrap(table.title[language], room), ...columns([headings, ...rows], aligns, room)];
}
