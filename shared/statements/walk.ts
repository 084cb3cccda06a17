import type { Figure, Language, Workings } from '../core/figure.ts';
import { valueKey } from '../store/records.ts';
import { figureName, formatCell, formatValue } from './format.ts';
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
    tables.map((table) => dataTable(table, language)),
  ];
}

export interface Walk {
  readonly language: Language;
  /** Those that start unfolded. */
  readonly isOpen: (figure: Figure) => boolean;
  /** The figure whose distribution the page already shows. */
  readonly charted?: Figure | undefined;
}

/** Figures that unfold into their rule, arithmetic and parts. One that is in two trees unfolds in the first. */
export function walk(figures: readonly Figure[], { language, isOpen, charted }: Walk): Html[] {
  const seen = new Set<string>();
  const step = (figure: Figure, ruleAbove: string): Html => {
    const { name, item, value, unit, rule, parts = [], workings } = figure;
    const line = html`${figureName(figure, language)} <b>${formatValue(value, unit, language)}</b>`;
    const cited = rule !== ruleAbove && html`<small>${rule}</small>`;
    const repeated = seen.has(valueKey(name, item));
    seen.add(valueKey(name, item));
    if (repeated || !(workings || parts.length > 0 || cited)) return html`<p class="leaf">${line}</p>`;
    return html`<details${isOpen(figure) && ' open'}><summary>${line}</summary><div>${cited}
      ${workings && workingsOf(figure, workings, language, figure === charted)}
      ${parts.map((part) => step(part, rule))}</div></details>`;
  };
  return figures.map((figure) => step(figure, ''));
}
