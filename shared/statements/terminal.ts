import { type Figure, flatten, type Table } from '../core/figure.ts';
import type { Result, Revision } from '../store/records.ts';
import { columns, wrap } from './columns.ts';
import { callsOf, headlineOf, inForceOf, movementOf, REQUIREMENT } from './contents.ts';
import { effectiveDeadline } from './deadline.ts';
import { formatCell, formatChange, formatTime, formatValue, isZero } from './format.ts';
import { type Block, paragraphs, tableBlock } from './text-blocks.ts';
import { runName } from './words.ts';

export { explanation } from './explanation.ts';

/** Lists that grow with the market, such as a figure per security, are cut to this many rows. */
const MOST_ROWS = 60;

function cutNote(count: number, format: string): string[] {
  return count > MOST_ROWS ? [`... and ${count - MOST_ROWS} more; --format ${format} gives them all.`] : [];
}

function listBlock(rows: readonly (readonly string[])[], ...headings: readonly string[]): Block {
  if (rows.length === 0) return [];
  const used = headings.map((_, at) => rows.some((row) => row[at]));
  const shown = [headings, ...rows.slice(0, MOST_ROWS)].map((row) => row.filter((_, at) => used[at]));
  const aligns = headings.filter((_, at) => used[at]).map((heading) => (heading === 'Value' ? 'right' : 'left'));
  return [...columns(shown, aligns), ...cutNote(rows.length, 'csv')];
}

function figureCells({ label, item, value, unit }: Figure): string[] {
  return [label.en, item, formatValue(value, unit, 'en')];
}

function requirementsBlock(result: Result): Block {
  const rows = result.participants.map((own) => {
    const headline = headlineOf(result, own);
    const movement = headline && movementOf(headline, own.previous);
    const amount = headline ? formatValue(headline.value, headline.unit, 'en') : '';
    const change = movement ? formatChange(movement.change, headline.unit, 'en') : '';
    return [own.participant, own.name, own.withheld ? 'withheld' : amount, change];
  });
  const label = result.participants.map((own) => headlineOf(result, own)).find(Boolean)?.label.en ?? 'Requirement';
  const aligns = ['left', 'left', 'right', 'right'] as const;
  const compared = rows.some((row) => row[3] !== '');
  return columns([['Participant', 'Name', label, 'Change'], ...rows], compared ? aligns : aligns.slice(0, 3));
}

/** For a job without a headline: each participant's requirements or, if there are none, its top-level figures. */
function figuresBlock({ participants }: Result): Block {
  const rows = participants.flatMap(({ participant, withheld, figures }) => {
    if (withheld) return [[participant, '', '', 'withheld']];
    const requirements = figures.filter(({ name }) => name === REQUIREMENT);
    return (requirements.length > 0 ? requirements : figures).map((figure) => [participant, ...figureCells(figure)]);
  });
  return listBlock(rows, 'Participant', 'Figure', 'Item', 'Value');
}

function callsBlock({ participants, headline }: Result, revision: Revision | undefined): Block {
  const calls = participants.flatMap((own) => callsOf(own, revision).map((call) => ({ own, ...call })));
  if (calls.length === 0) {
    const times = participants.flatMap((own) =>
      own.deadline && !own.withheld ? [effectiveDeadline(own.deadline, revision).due] : [],
    );
    const due = [...new Set(times)].sort().map((time) => formatTime(time, 'en'));
    const lead = headline === REQUIREMENT ? 'No pledges are known. Any shortfall is due by' : 'Due by';
    return due.length > 0 ? wrap(`${lead} ${due.join(' or ')}, Toronto time.`) : [];
  }
  const rows = calls
    .filter(({ amount }) => !isZero(amount))
    .sort((a, b) => Number(b.amount) - Number(a.amount))
    .map(({ own, fund, currency, collateral, amount, deadline }) => [
      own.participant,
      fund,
      formatValue(collateral, currency, 'en'),
      formatValue(amount, currency, 'en'),
      deadline ? formatCell(deadline.due, 'time', 'en') : 'not called',
    ]);
  if (rows.length === 0) return ['No calls: collateral covers every published requirement.'];
  const heading = ['Participant', 'Fund', 'Collateral', 'Call', 'Due (Toronto)'];
  return columns([heading, ...rows], ['left', 'left', 'right', 'right', 'left']);
}

function remarksBlock(result: Result): Block {
  const remarks = result.participants.flatMap((own) => {
    const last = inForceOf(result, own);
    const held = last?.value
      ? `${formatValue(last.value, last.unit, 'en')} of ${runName(last, 'en')}`
      : 'its last requirement';
    const withheld = own.withheld && own.known && result.headline === REQUIREMENT;
    return [
      ...(withheld ? [`${own.participant} is withheld: ${held} stays in force.`] : []),
      ...(own.notices ?? []).map(({ title }) => `Notice to ${own.participant}: ${title.en}`),
    ];
  });
  return [...result.alerts.map(({ message }) => `Alert: ${message}`), ...remarks].flatMap((line) => wrap(line));
}

function internalBlock(table: Table): Block {
  if (table.rows.length === 0) return [];
  return [
    ...tableBlock({ ...table, rows: table.rows.slice(0, MOST_ROWS) }, 'en'),
    ...cutNote(table.rows.length, 'json'),
  ];
}

/** A whole run for the risk team. With its revision, deadlines are those on the statements. */
export function resultTable(result: Result, revision?: Revision): string {
  const about = [result.title.en, runName(result, 'en'), revision && `revision ${revision.revision}`];
  const tracked = result.headline !== undefined && result.participants.length > 0;
  return paragraphs([
    wrap(about.filter(Boolean).join(', ') + (result.status === 'incomplete' ? ' (incomplete)' : '')),
    listBlock(flatten(result.house).map(figureCells), 'Clearing house', 'Item', 'Value'),
    tracked ? requirementsBlock(result) : figuresBlock(result),
    ...(tracked ? [] : result.internal.map(internalBlock)),
    callsBlock(result, revision),
    remarksBlock(result),
  ]);
}
