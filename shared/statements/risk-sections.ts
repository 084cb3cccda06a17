import { groupBy, sortedByKey } from '../core/collections.ts';
import { describeFault } from '../core/fault.ts';
import { type Figure, findFigure, flatten } from '../core/figure.ts';
import type { Run } from '../core/run.ts';
import { statementKey } from '../store/keys.ts';
import type { ParticipantResult, Result, Revision } from '../store/records.ts';
import { barCell } from './charts.ts';
import { callsOf, FUND_USE, headlineOf, inForceOf, mainCause, movementOf, REQUIREMENT } from './contents.ts';
import { formatCell, formatChange, formatValue, isZero } from './format.ts';
import { type Content, type Html, html } from './html.ts';
import { amounts, dataTable, type Heading, section, type Tone, tableOf, td } from './page.ts';
import { runName } from './words.ts';

export interface Committed {
  readonly revision: Revision;
  readonly result: Result;
}

const MOVERS = 10;
const MOST_ROWS = 100;
/** CDCC raises its Clearing Fund at this level of use; it is marked for every fund. */
const HIGH_USE = 0.9;

export function runLabel({ job, slot }: Run): Html {
  return html`<span class="d">${job}</span>${slot && ` ${slot}`}`;
}

/** The link holds wherever the store is browsed as a folder. */
function whoCell({ participant, name }: ParticipantResult, revision: Revision): Html {
  return td(html`<a href="../../${statementKey(participant, revision, 'html')}">${participant}</a> ${name}`);
}

function listing(title: string, heads: readonly Heading[], rows: readonly Html[], none?: string): Content {
  if (rows.length > 0) return section(title, tableOf(heads, rows));
  return none && section(title, html`<p class="soft">${none}</p>`);
}

function callRows({ result, revision }: Committed): Html[] {
  return result.participants
    .flatMap((own) => callsOf(own, revision).map((call) => ({ own, ...call })))
    .filter(({ amount }) => !isZero(amount))
    .sort((a, b) => Number(b.amount) - Number(a.amount))
    .map(({ own, label, currency, requirement, collateral, amount, deadline }) => {
      const shown = (value: string): string => formatValue(value, currency, 'en');
      return html`<tr>${whoCell(own, revision)}${td(label.en)}${td(shown(requirement), currency)}
        ${td(shown(collateral), currency)}${td(html`<b>${shown(amount)}</b>`, currency)}
        ${td(deadline ? formatCell(deadline.due, 'time', 'en') : 'Not called', 'time')}</tr>`;
    });
}

/** Calls by run. Those of a job's earlier slots start folded. */
export function callsSection(runs: readonly Committed[]): Content {
  const heads = ['Participant', 'Fund', ...amounts('Requirement', 'Collateral', 'Call'), 'Due'];
  const lists = runs.flatMap((run) => {
    const { result } = run;
    const rows = callRows(run);
    const last = runs.findLast((each) => each.result.job === result.job && each.result.participants.some(isCalled));
    const summary = html`<summary>${result.title.en} <small>${runLabel(result)}</small> <b>${rows.length} ${rows.length === 1 ? 'call' : 'calls'}</b></summary>`;
    return rows.length > 0
      ? [html`<details${run === last && ' open'}>${summary}${tableOf(heads, rows)}</details>`]
      : [];
  });
  const valued = runs.some(({ result }) => result.participants.some(({ calls }) => calls?.length));
  const none = valued ? 'None in the runs so far.' : 'No run has had pledges to set against its requirements.';
  return section('Calls', lists.length > 0 ? lists : html`<p class="soft">${none}</p>`);
}

function isCalled(own: ParticipantResult): boolean {
  return callsOf(own).some(({ deadline }) => deadline);
}

export function withheldSection(runs: readonly Committed[]): Content {
  const rows = runs.flatMap(({ result, revision }) =>
    result.participants
      .filter((own) => own.withheld)
      .map((own) => {
        const last = inForceOf(result, own);
        const cause = result.faults.find(
          ({ severity, participants }) =>
            severity === 'error' && participants !== 'all' && participants?.includes(own.participant),
        );
        const held =
          last?.value && html`${formatValue(last.value, last.unit, 'en')}<br><small>${runName(last, 'en')}</small>`;
        return html`<tr>${td(own.known ? `${own.participant} ${own.name}` : own.participant)}${td(runLabel(revision))}${td(held, 'number')}
          ${td(cause && describeFault(cause))}</tr>`;
      }),
  );
  return listing(
    'Withheld: calls already made are still due',
    ['Participant', 'Run', ...amounts('Still in force'), 'First cause'],
    rows,
  );
}

export function moversSection(runs: readonly Committed[]): Content {
  const moves = runs.flatMap(({ result, revision }) =>
    result.participants.flatMap((own) => {
      const headline = headlineOf(result, own);
      const movement = headline?.name === REQUIREMENT && movementOf(headline, own.previous);
      return movement && !isZero(movement.change) ? [{ own, revision, headline, ...movement }] : [];
    }),
  );
  const rows = moves
    .sort((a, b) => Math.abs(Number(b.change)) - Math.abs(Number(a.change)))
    .slice(0, MOVERS)
    .map(({ own, revision, headline: { value, unit }, before, change }) => {
      const share = isZero(before) ? 'new' : (Number(change) / Math.abs(Number(before))).toFixed(3);
      return html`<tr>${whoCell(own, revision)}${td(runLabel(revision))}${td(formatValue(value, unit, 'en'), unit)}
        ${td(html`<b>${formatChange(change, unit, 'en')}</b>`, unit)}${td(formatChange(share, 'ratio', 'en'), unit)}
        ${td(own.change && mainCause(own.change))}</tr>`;
    });
  const heads = ['Participant', 'Run', ...amounts('Requirement', 'Change', 'Relative'), 'Main cause'];
  return listing('Largest movers', heads, rows, 'No requirement has moved since its last run.');
}

function fundRow(result: Result, size: Figure, use: Figure): Html {
  const [used, limit] = [Number(use.value), Number(size.value)];
  const share = limit > 0 ? used / limit : Number(used > 0) * 2;
  let tone: Tone = share > HIGH_USE ? 'warn' : 'main';
  if (share > 1) tone = 'bad';
  return html`<tr><th scope="row">${result.title.en}${size.item && ` · ${size.item}`}</th>
    ${td(formatValue(use.value, use.unit, 'en'), use.unit)}${td(formatValue(size.value, size.unit, 'en'), size.unit)}
    ${td(limit > 0 && formatValue(share.toFixed(3), 'ratio', 'en'), 'ratio')}
    ${barCell({ from: 0, to: Math.min(share, 1), limit: 1, tone }, [0, 1])}</tr>`;
}

/** Of a job that ran more than once, the last run counts. */
export function fundsSection(runs: readonly Committed[]): Content {
  const latest = new Map(runs.map(({ result }) => [result.job, result]));
  const rows = [...latest.values()].flatMap((result) =>
    flatten(result.house).flatMap((size) => {
      const use = size.name === 'fund_size' && findFigure(result.house, FUND_USE, size.item);
      return use ? [fundRow(result, size, use)] : [];
    }),
  );
  const heads = ['Fund', ...amounts('Largest loss or exposure', 'Size', 'Use'), 'Against its size'];
  return listing('Funds', heads, rows, 'No fund has been monitored yet.');
}

function cutNote(count: number): Content {
  return count > MOST_ROWS && html`<p class="soft">${count - MOST_ROWS} more are in the run's stored result.</p>`;
}

/** Faults by code, errors first. One that several runs found is listed once. */
export function faultsSection(runs: readonly Committed[]): Content {
  const found = runs.flatMap(({ result }) => result.faults.map((fault) => ({ fault, job: result.job })));
  const groups = sortedByKey(groupBy(found, ({ fault }) => `${fault.severity} ${fault.code}`));
  const lists = groups.map(([key, each]) => {
    const [severity, code] = key.split(' ');
    const lines = [...new Set(each.map(({ fault }) => describeFault(fault)))];
    const jobs = [...new Set(each.map(({ job }) => job))].join(', ');
    return html`<details${(severity === 'error' || lines.length <= 3) && ' open'}><summary>
      <span class="tag ${severity === 'error' ? 'bad' : 'warn'}">${severity}</span> <code>${code}</code> <small>${jobs}</small> <b>${lines.length}</b></summary>
      <ul>${lines.slice(0, MOST_ROWS).map((line) => html`<li>${line}</li>`)}</ul>${cutNote(lines.length)}</details>`;
  });
  return section('Data errors and warnings', lists.length > 0 ? lists : html`<p class="soft">None.</p>`);
}

export function internalSection(runs: readonly Committed[]): Content {
  const tables = runs.flatMap(({ result }) =>
    result.internal
      .filter(({ rows }) => rows.length > 0)
      .map(
        (table) => html`<details><summary>${table.title.en} <small>${runLabel(result)}</small></summary>
          ${dataTable({ ...table, rows: table.rows.slice(0, MOST_ROWS) }, 'en')}${cutNote(table.rows.length)}</details>`,
      ),
  );
  return tables.length > 0 && section('Tables from the runs', tables);
}
