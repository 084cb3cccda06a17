import { rejectedByParticipant } from '../../book/participants.ts';
import type { RowOf } from '../../book/schema.ts';
import { CDS_PLEDGES, SPECIAL_MARGIN } from '../../book/tables/collateral.ts';
import { BONDS, SECURITIES } from '../../book/tables/reference.ts';
import { cdsDeadline } from '../../cds/deadline.ts';
import { column } from '../../collateral/pledge-tables.ts';
import { compareText, groupBy, sortedByKey } from '../../core/collections.ts';
import { cell, error, type Fault } from '../../core/fault.ts';
import { type Figure, figure, figureKind, text } from '../../core/figure.ts';
import { cents, sum } from '../../core/money.ts';
import type { Outcome } from '../../core/outcome.ts';
import type { BookInputs, Job } from '../job.ts';

type Request = RowOf<typeof SPECIAL_MARGIN>;

const TITLE = text('Special margin', 'Marge spéciale');
const REQUIREMENT = figureKind('requirement', TITLE, 'CDS Risk Procedures chapter 10');

function requirementOf(requests: readonly Request[]): Figure {
  const table = {
    name: 'special-margin',
    title: text('Requests in force', 'Demandes en vigueur'),
    columns: [
      column('from', 'From', 'Du', 'date'),
      column('until', 'Until', 'Au', 'date'),
      column('reason', 'Reason', 'Motif'),
      column('amount', 'Amount', 'Montant', 'CAD'),
    ],
    rows: requests
      .map((row) => [row.from, row.until ?? '', row.reason, cents(row.amount).toFixed(2)])
      .sort((a, b) => compareText(a.join(), b.join())),
  };
  return figure(REQUIREMENT, '', sum(requests.map((row) => cents(row.amount))), { tables: [table] });
}

function faultsOf(row: Request, isKnown: boolean): Fault[] {
  const participants = [row.participant];
  if (row.until !== undefined && row.until < row.from) {
    const particulars = { ...cell(row, 'until'), causeFr: 'la demande prend fin avant de commencer', participants };
    return [error('bad-dates', 'the request ends before it starts', particulars)];
  }
  return isKnown
    ? []
    : [
        error('unknown-participant', 'has no sound row in the participants table', {
          ...cell(row, 'participant'),
          participants,
        }),
      ];
}

/** A request that has just ended is kept for one more run, at nothing, so that its collateral shows as excess. */
async function base(book: BookInputs): Promise<Outcome> {
  const { date, rules, calendars } = book;
  const [table, participants] = [await book.table(SPECIAL_MARGIN), await book.participants()];
  const dayBefore = calendars.settlement.previous(date);
  const recent = table.rows.filter(({ from, until = date }) => from <= date && (until >= dayBefore || until < from));
  const deadline = cdsDeadline(date, rules);
  return {
    house: [],
    participants: sortedByKey(groupBy(recent, (row) => row.participant)).map(([participant, rows]) => ({
      participant,
      figures: [requirementOf(rows.filter(({ until = date }) => until >= date))],
      deadline,
    })),
    faults: [
      ...table.warnings,
      ...rejectedByParticipant(table),
      ...recent.flatMap((row) => faultsOf(row, participants.byId.has(row.participant))),
    ],
  };
}

export const SPECIAL_MARGIN_JOB: Job = {
  name: 'special-margin',
  title: TITLE,
  calendar: 'settlement',
  schedule: [{ time: '07:00' }],
  drop: 'cds',
  applies: async (book) => (await book.optionalTable(SPECIAL_MARGIN)) !== undefined,
  tables: [SPECIAL_MARGIN, CDS_PLEDGES, BONDS, SECURITIES],
  headline: REQUIREMENT.name,
  covers: [{ fund: 'special-margin', figure: REQUIREMENT.name }],
  base,
};
