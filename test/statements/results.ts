import { figure, figureKind, text, total } from '../../shared/core/figure.ts';
import type { Call } from '../../shared/core/outcome.ts';
import { renderStatement } from '../../shared/statements/statement.ts';
import type { ParticipantResult, Result, Revision } from '../../shared/store/records.ts';

export const REQUIREMENT = figureKind('requirement', text('Requirement', 'Exigence'), 'Manual §1');
export const BASE = figureKind('base_im', text('Base margin', 'Marge de base'), 'Manual §2');
export const CREDIT = figureKind('credit', text('Credit', 'Crédit'), 'Manual §3');

export function tableOf(name: string, rows: string[][]) {
  const columns = [
    { name: 'security', label: text('Security', 'Titre'), unit: 'text' as const },
    { name: 'amount', label: text('Amount', 'Montant'), unit: 'CAD' as const },
  ];
  return { name, title: text(`Table ${name}`, `Tableau ${name}`), columns, rows };
}

/** 1,200,000.50 + 300,000.00 - 500.25 = 1,499,500.25 */
export function figuresOf(ledger = 'L1', security = 'NA') {
  const workings = {
    formula: text('The 13th largest loss.', 'La 13e plus grande perte.'),
    inputs: [{ label: text('Confidence', 'Confiance'), unit: 'ratio' as const, value: '0.99' }],
    tables: [tableOf('contributions', [[security, '1200000.50']])],
    distribution: { from: -2e6, to: 2e6, counts: [10, 700, 580, 10], cutoff: 1200000.5, cutoffDate: '2020-03-12' },
  };
  const base = total(BASE, '', [figure(BASE, ledger, 1200000.5, workings), figure(BASE, 'L2', 300000)]);
  return [total(REQUIREMENT, '', [base, figure(CREDIT, '', -500.25)])];
}

export function callOf(more: Partial<Call> = {}): Call {
  return {
    fund: 'cns-participant',
    label: text('Participant Fund', 'Fonds des adhérents'),
    currency: 'CAD',
    requirement: '1499500.25',
    collateral: '1000000.00',
    amount: '499500.25',
    excess: '0.00',
    ...more,
  };
}

export function participantOf(more: Partial<ParticipantResult> = {}): ParticipantResult {
  return {
    participant: 'P01',
    name: 'Société Érable',
    language: 'en',
    withheld: false,
    known: true,
    figures: figuresOf(),
    deadline: { due: '2025-04-01T10:00', final: '2025-04-01T10:30' },
    previous: { date: '2025-03-31', revision: 3, values: { requirement: '1400000.00', base_im: '1600000.00' } },
    history: [
      { date: '2025-03-28', value: '1700000.00' },
      { date: '2025-03-31', value: '1400000.00' },
    ],
    change: { unit: 'CAD', positions: '150000.00', market: '-50499.75', parameters: '0.00' },
    ...more,
  };
}

const RUN = { format: 1, job: 'cns-margin', date: '2025-04-01', status: 'complete' } as const;

export function resultOf(participants = [participantOf()], more: Partial<Result> = {}): Result {
  return {
    ...RUN,
    title: text('CNS margin', 'Marge du RNC'),
    headline: 'requirement',
    house: [],
    participants,
    faults: [],
    internal: [],
    alerts: [],
    parameters: [],
    files: [],
    ...more,
  };
}

export function revisionOf(more: Partial<Revision> = {}): Revision {
  return {
    ...RUN,
    revision: 1,
    digest: 'd'.repeat(64),
    engine: '1.2.3',
    committedAt: '2025-04-01T10:55:00.000Z',
    reason: 'schedule',
    changed: [],
    result: 'r',
    summary: 's',
    manifest: 'm',
    reads: [],
    ...more,
  };
}

export function statementOf(own: Partial<ParticipantResult> = {}, result: Partial<Result> = {}, revision = {}) {
  const participant = participantOf(own);
  return renderStatement(resultOf([participant], result), revisionOf(revision), participant);
}

/** The words of a page, with a space wherever a tag was. */
export function wordsOf(page: string) {
  return page
    .replace(/<head>.*<\/head>/s, '')
    .replace(/<[^>]*>/g, ' ')
    .replace(/\s+/g, ' ');
}
