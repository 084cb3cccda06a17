import { flatten } from '../core/figure.ts';
import type { StatementFormat } from '../store/keys.ts';
import type { ParticipantResult, Result, Revision } from '../store/records.ts';
import { excelCsv } from './csv.ts';
import { formatValue } from './format.ts';
import { html } from './html.ts';
import { facts, page } from './page.ts';

export function renderStatement(
  result: Result,
  revision: Revision,
  own: ParticipantResult,
): Record<StatementFormat, string> {
  const { participant, name, language } = own;
  const { job, date, slot, digest } = revision;
  const figures = flatten(own.figures);
  const status = own.withheld ? 'withheld' : 'published';
  const requirement = figures.find((each) => each.name === result.headline && each.item === '')?.value ?? null;
  const identity = { format: 1, job, date, slot, revision: revision.revision, digest, participant, name, status };
  return {
    json: `${JSON.stringify({ ...identity, requirement, figures: own.figures })}\n`,
    csv: excelCsv(figures.map((each) => [participant, each.item, each.name, each.value])),
    html: page({
      language,
      title: result.title[language],
      header: html`<h1>${name}</h1>`,
      body: facts(figures.map((each) => [each.label[language], formatValue(each.value, each.unit, language)])),
    }),
  };
}
