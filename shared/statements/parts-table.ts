import type { Figure } from '../core/figure.ts';
import { type EarlierFigures, valueKey } from '../store/records.ts';
import { type Contents, movementOf } from './contents.ts';
import { figureName, formatChange, formatValue } from './format.ts';
import { type Content, html } from './html.ts';
import { amounts, tableOf, td } from './page.ts';
import { WORDS } from './words.ts';

export interface PartRow {
  readonly figure: Figure;
  readonly label: string;
  readonly depth: number;
}

export function partRows({ figures, language }: Contents): PartRow[] {
  const rows: PartRow[] = [];
  const seen = new Set<string>();
  const visit = (figure: Figure, depth: number, parent?: Figure): void => {
    const key = valueKey(figure.name, figure.item);
    if (!parent && seen.has(key)) return;
    seen.add(key);
    rows.push({ figure, depth, label: parent?.name === figure.name ? figure.item : figureName(figure, language) });
    if (figure.item === '') for (const part of figure.parts ?? []) visit(part, depth + 1, figure);
  };
  for (const figure of figures) visit(figure, 0);
  return rows;
}

export function partsTable(contents: Contents): Content {
  const { language, previous, superseded } = contents;
  const words = WORDS[language];
  const changeCell = (figure: Figure, earlier: EarlierFigures | undefined): Content => {
    const movement = movementOf(figure, earlier);
    return earlier && td(movement && formatChange(movement.change, figure.unit, language), figure.unit);
  };
  const rows = partRows(contents).map(
    ({ figure, label, depth }) => html`<tr${depth === 0 && html` class="sum"`}>
      <th scope="row" class="l${Math.min(depth, 4)}">${label}</th>
      ${td(formatValue(figure.value, figure.unit, language), figure.unit)}
      ${changeCell(figure, previous)}${changeCell(figure, superseded)}</tr>`,
  );
  const changes = [previous && words.waterfall, superseded && words.sinceRevision(superseded.revision)];
  return tableOf([words.figure, ...amounts(words.value, ...changes.filter((label) => label !== undefined))], rows);
}
