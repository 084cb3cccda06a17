import type { Figure } from '../core/figure.ts';
import type { Contents, Issue } from './contents.ts';
import { formatLongDate, formatTime, formatValue } from './format.ts';
import { type Content, type Html, html } from './html.ts';
import { faultList, leadCards } from './lead-cards.ts';
import { dataTable, page, section, tableOf, td } from './page.ts';
import { partsTable } from './parts-table.ts';
import { distributionChart, historyChart, waterfall } from './trends.ts';
import { walk } from './walk.ts';
import { runName, WORDS } from './words.ts';

function header({ title, name, participant, date, slot, language }: Contents, { revision }: Issue): Html {
  const words = WORDS[language];
  const about = [participant, formatLongDate(date, language), slot && words.slot(slot)];
  return html`<p class="soft">${title[language]}</p><h1>${name}</h1>
    <p>${about.filter(Boolean).join(' · ')} · ${words.revision} ${revision}
    ${revision > 1 && html` <span class="tag warn">${words.supersedes(revision - 1)}</span>`}</p>`;
}

/** Of the figures with a distribution, the largest of the first kind. */
function mainDistribution({ flat }: Contents): Figure | undefined {
  const all = flat.filter(({ workings }) => workings?.distribution);
  return all.filter(({ name }) => name === all[0]?.name).sort((a, b) => Number(b.value) - Number(a.value))[0];
}

function parameterTable({ parameters, language }: Contents): Html {
  const words = WORDS[language];
  const rows = parameters.map(({ parameter, value, source, about }) => {
    const cells = [html`<code>${parameter}</code>`, formatValue(String(value), 'number', language), words[source]];
    return html`<tr>${cells.map((cell) => td(cell))}<td lang="en">${about}</td></tr>`;
  });
  const headings = [words.parameter, words.setting, words.basis, words.meaning];
  return html`<p>${words.settingsNote}</p>${tableOf(headings, rows)}`;
}

function body(contents: Contents): Content {
  const { language, headline, figures, house, tables, parameters, faults, withheld } = contents;
  const words = WORDS[language];
  const charted = mainDistribution(contents);
  const distribution = charted?.workings?.distribution;
  const charts = [
    waterfall(contents),
    historyChart(contents),
    distribution && distributionChart(charted, distribution, language),
  ];
  const warnings = withheld ? faults.filter(({ severity }) => severity === 'warning') : faults;
  return [
    leadCards(contents),
    warnings.length > 0 && html`<p><a href="#warnings">${words.faultCount(warnings.length)}</a></p>`,
    figures.length > 0 && section(words.figures, partsTable(contents)),
    charts.some(Boolean) && section(words.trends, html`<div class="grid">${charts}</div>`),
    tables.length > 0 &&
      section(
        words.details,
        tables.map((table) => dataTable(table, language)),
      ),
    warnings.length > 0 && html`<div id="warnings">${section(words.faults, faultList(warnings, language))}</div>`,
    figures.length > 0 &&
      section(words.walk, walk(figures, { language, charted, isOpen: (each) => each === headline })),
    house.length > 0 && section(words.house, walk(house, { language, isOpen: (each) => house.includes(each) })),
    parameters.length > 0 && section(words.settings, parameterTable(contents)),
  ];
}

export function statementHtml(contents: Contents, issue: Issue): string {
  const { language, title, name } = contents;
  const words = WORDS[language];
  return page({
    language,
    title: `${title[language]} · ${name} · ${runName(contents, language)}`,
    header: header(contents, issue),
    body: body(contents),
    footer: html`<p>${words.labelled(words.issued, formatTime(issue.time, language))} (${words.torontoTime}) · cover1 ${issue.engine}</p>
      <p>${words.labelled(words.digest, '')}<code>${issue.digest}</code></p>`,
  });
}
