import type { Market } from '../../book/market/market.ts';
import { BONDS } from '../../book/tables/reference.ts';
import { type MonthlyLevel, monthlyLevels, stableLevel } from '../../cdcc/funds/buffer-multiplier.ts';
import { startOfMonth } from '../../core/dates.ts';
import { type Fault, warning } from '../../core/fault.ts';
import { decimalText, type Figure, figure, figureKind, type Table, text } from '../../core/figure.ts';
import type { Alert, Outcome } from '../../core/outcome.ts';
import type { BookInputs, Job } from '../job.ts';
import { hasMembers } from './roster.ts';
import { column } from './workings.ts';

const RULE = 'CDCC Risk Manual §6.2.4';
const KINDS = {
  ratio: figureKind('volatility_ratio', text('Volatility ratio', 'Ratio de volatilité'), RULE, 'number'),
  level: figureKind('indicated_buffer', text('Multiplier indicated', 'Multiplicateur indiqué'), RULE, 'number'),
  current: figureKind('current_buffer', text('Multiplier in force', 'Multiplicateur en vigueur'), RULE, 'number'),
  proposed: figureKind('proposed_buffer', text('Multiplier proposed', 'Multiplicateur proposé'), RULE, 'number'),
  pending: figureKind('awaiting_approval', text('Awaiting approval', 'En attente d’approbation'), RULE, 'number'),
};

function levelTable(levels: readonly MonthlyLevel[]): Table {
  return {
    name: 'monthly-levels',
    title: text('Levels by month', 'Niveaux par mois'),
    columns: [
      column('month', text('Month', 'Mois'), 'text'),
      column('long_run', text('Long-run volatility', 'Volatilité à long terme'), 'ratio'),
      column('recent', text("The month's volatility", 'Volatilité du mois'), 'ratio'),
      column('multiplier', KINDS.level.label, 'number'),
    ],
    rows: levels.map(({ month, longRun, recent, level }) => [
      month.slice(0, 7),
      decimalText(longRun, 'ratio'),
      decimalText(recent, 'ratio'),
      decimalText(level, 'number'),
    ]),
  };
}

function review(
  book: BookInputs,
  market: Market,
  curve: string,
): { figures: Figure[]; faults: Fault[]; alerts: Alert[] } {
  const { rules, calendars } = book;
  const current = rules.get('fi.buffer', curve);
  const faults = market.faults('curves', curve).map(({ participants: _, ...fault }): Fault => fault);
  const isSound = faults.every(({ severity }) => severity === 'warning');
  const levels = monthlyLevels(isSound ? (market.curve(curve)?.curves ?? []) : [], market.cutoff, rules, calendars.tsx);
  const [latest, stable] = [levels.at(-1), stableLevel(levels, rules)];
  if (!latest?.isFull) {
    const outcome = latest ? 'its average covers only the days that it has' : 'nothing is proposed for it';
    faults.push(warning('short-history', `curve ${curve} lacks the years of sound history asked for, so ${outcome}`));
  }
  const proposed = stable?.toNumber() ?? current;
  const figures = [
    figure(KINDS.current, curve, current),
    figure(KINDS.proposed, curve, proposed),
    figure(KINDS.pending, curve, proposed === current ? 0 : 1),
  ];
  if (latest) {
    const formula = text(
      "Long-run average volatility over the month's, rounded, within the floor and the cap",
      'Volatilité moyenne à long terme divisée par celle du mois, arrondie, entre le plancher et le plafond',
    );
    figures.push(
      figure(KINDS.ratio, curve, latest.ratio),
      figure(KINDS.level, curve, latest.level, { formula, tables: [levelTable(levels)] }),
    );
  }
  const row = `fi.buffer:${curve},${proposed},${calendars.tsx.next(book.date)}`;
  const message = `the buffer multiplier of curve ${curve} should go from ${current} to ${proposed}; to approve it, add a row such as "${row}" to reference/rulebook`;
  return { figures, faults, alerts: proposed === current ? [] : [{ code: 'buffer-proposed', message }] };
}

async function base(book: BookInputs): Promise<Outcome> {
  const { rows, rejected } = await book.table(BONDS);
  // A faulty bond row still names a curve that is in use.
  const named = [...rows.map((bond) => bond.curve), ...rejected.map(({ cells }) => cells.curve)];
  const curves = [...new Set(named.flatMap((curve) => curve || []))].sort();
  const market = await book.market(book.calendars.tsx.previous(startOfMonth(book.date)));
  const reviews = curves.map((curve) => review(book, market, curve));
  return {
    house: reviews.flatMap(({ figures }) => figures),
    participants: [],
    faults: reviews.flatMap(({ faults }) => faults),
    alerts: reviews.flatMap(({ alerts }) => alerts),
  };
}

export const BUFFER_MULTIPLIER_JOB: Job = {
  name: 'buffer-multiplier',
  title: text('Margin Buffer Multiplier review', 'Révision du multiplicateur du coussin de marge'),
  calendar: 'tsx',
  schedule: [{ time: '07:05' }],
  isDue: (date, { tsx }) => tsx.isFirstOfMonth(date),
  applies: hasMembers('fixed-income'),
  tables: [BONDS],
  internal: true,
  base,
};
