import { flatten } from '../core/figure.ts';
import type { ParticipantResult, Result, Revision } from '../store/records.ts';
import { columns } from './columns.ts';
import { effectiveDeadline } from './deadline.ts';

export function resultTable(result: Result, revision?: Revision): string {
  const rows = result.participants.map((each) => [
    each.participant,
    each.withheld ? 'withheld' : (each.figures.find(({ name }) => name === result.headline)?.value ?? ''),
    each.deadline ? effectiveDeadline(each.deadline, revision).due : '',
  ]);
  return `${columns([['Participant', 'Requirement', 'Due'], ...rows], ['left', 'right', 'left']).join('\n')}\n`;
}

export function explanation(result: Result, own: ParticipantResult): string {
  const rows = flatten(own.figures).map(({ label, item, value }) => [label.en, item, value]);
  return `${columns([[result.title.en, 'Item', 'Value'], ...rows], ['left', 'left', 'right']).join('\n')}\n`;
}
