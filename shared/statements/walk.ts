import type { Figure, Language, Workings } from '../core/figure.ts';
import { type EarlierFigures, valueKey } from '../store/records.ts';
import { movementOf } from './contents.ts';
import { figureName, formatCell, formatChange, formatValue, isZero } from './format.ts';
import { type Content, type Html, html } from './html.ts';
import { dataTable, facts } from './page.ts';
import { distributionChart } from './trends.ts';

function workingsOf(figure: Figure, workings: Workings, language: Language, charted: boolean): Content {
  const { formula, inputs = [], tables = [], distribution } = workings;
  return [
    formula && html`<p>${formula[language]}</p>`,
    inputs.length > 0 &&
      facts(inputs.map(({ label, unit, value }) => [label[language], formatCell(value, unit, language)])),
    distribution && !charted && distributionChart(figure, distribution, language),
    tables.map((table) => table.rows.length > 0 && dataTable(table, language)),
  ];
}

/** A figure of a few parts that have none of their own, which is short enough to show whole. */
function isLast({ parts = [] }: Figure): boolean {
  return parts.length <= 4 && parts.every((part) => !part.parts);
}

interface Walk {
  readonly language: Language;
  /** The figure whose distribution the page already shows. */
  readonly charted?: Figure | undefined;
}

type Unfold = (root: Figure, options: { open: boolean; since?: EarlierFigures | undefined }) => Html;

/** Shows figures that unfold into their rule, arithmetic and parts. One met twice unfolds the first time. */
export function walker({ language, charted }: Walk): Unfold {
  const seen = new Set<string>();
  const step = (figure: Figure, parent?: Figure, open = false, since?: EarlierFigures): Html => {
    const { name, item, value, unit, rule, parts = [], workings } = figure;
    const change = movementOf(figure, since)?.change ?? '0';
    const line = html`<span>${figureName(figure, language, parent)}</span>
      ${!isZero(change) && html` <small>${formatChange(change, unit, language)}</small>`} <b>${formatValue(value, unit, language)}</b>`;
    const cited = rule !== parent?.rule && html`<p><small>${rule}</small></p>`;
    const repeated = seen.has(valueKey(name, item));
    seen.add(valueKey(name, item));
    if (repeated || !(workings || parts.length > 0 || cited)) return html`<p class="leaf">${line}</p>`;
    return html`<details${open && ' open'}><summary>${line}</summary><div>${cited}
      ${workings && workingsOf(figure, workings, language, figure === charted)}
      ${parts.map((part) => step(part, figure, open && (parts.length === 1 || isLast(figure))))}</div></details>`;
  };
  return (root, { open, since }) => step(root, undefined, open, since);
}
