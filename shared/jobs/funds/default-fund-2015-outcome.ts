import { cdsDeadline } from '../../cds/deadline.ts';
import type { DefaultFund2015 } from '../../cds/funds/default-fund-2015.ts';
import { startOfMonth } from '../../core/dates.ts';
import type { Fault } from '../../core/fault.ts';
import { figure, type Table, text, total } from '../../core/figure.ts';
import type { Outcome } from '../../core/outcome.ts';
import type { BookInputs } from '../job.ts';
import { tierKinds } from './cns-fund.ts';
import { column, shareFigure, sizingFacts } from './workings.ts';

const RULE = 'CDS Procedures (2015) §16.1.2';
const KINDS = tierKinds(RULE);

/** The fund had one tier. It keeps the later names, so that editions compare figure by figure. */
export function outcome2015(
  book: BookInputs,
  { size, months, fund }: DefaultFund2015,
  faults: readonly Fault[],
): Outcome {
  const byMonth: Table = {
    name: 'monthly-losses',
    title: text('Stress losses by month', 'Pertes de crise par mois'),
    columns: [
      column('month', text('Month', 'Mois'), 'text'),
      column('losses', text('Losses ranked', 'Pertes classées'), 'number'),
      column('loss', text('Loss at the percentile', 'Perte au centile'), 'CAD'),
    ],
    rows: months.map(({ month, losses, amount }) => [month.slice(0, 7), String(losses), amount.toFixed(2)]),
  };
  const share = {
    formula: text(
      'The size, shared by the same months’ requirements',
      'La taille, répartie selon les exigences des mêmes mois',
    ),
    fund,
    weight: text('Participant Fund requirement, summed', 'Somme des exigences du fonds des adhérents'),
  };
  const sizeFigure = figure(KINDS.tier1Size, '', size.amount, {
    formula: text(
      "Mean of the last months' percentile stress losses, net of the Participant Fund requirement",
      'Moyenne des pertes de crise au centile des derniers mois, nettes de l’exigence du fonds des adhérents',
    ),
    inputs: sizingFacts(size, book.calendars.settlement.onOrAfter(startOfMonth(book.date))),
    tables: [byMonth],
  });
  const participants = [...fund.shares.keys()].map((participant) => {
    const tier1 = shareFigure(KINDS.tier1, participant, share);
    const figures = [total(KINDS.requirement, '', [tier1]), figure(KINDS.tier2, '', 0)];
    return { participant, figures, deadline: cdsDeadline(book.date, book.rules) };
  });
  const tier2Size = figure(KINDS.tier2Size, '', 0);
  return { house: [sizeFigure, tier2Size], participants, faults };
}
