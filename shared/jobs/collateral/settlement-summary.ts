import { rejectedByParticipant } from '../../book/participants.ts';
import type { RowOf } from '../../book/schema.ts';
import { CDCC_POSITIONS, PREMIUMS } from '../../book/tables/cdcc.ts';
import { CASH_ITEMS } from '../../book/tables/collateral.ts';
import { groupBy, present } from '../../core/collections.ts';
import { cell, error, type Fault, warning } from '../../core/fault.ts';
import {
  amountOf,
  type Fact,
  type Figure,
  fact,
  figure,
  figureKind,
  findFigure,
  text,
  total,
} from '../../core/figure.ts';
import { type Currency, cents, type Money, money, sum, ZERO } from '../../core/money.ts';
import type { Deadline, Notice, Outcome, ParticipantOutcome } from '../../core/outcome.ts';
import { at } from '../../core/toronto.ts';
import { formatValue } from '../../statements/format.ts';
import type { Inputs, Job } from '../job.ts';
import { hasTable, MARGIN_JOB, marginRun } from './margin-run.ts';
import { repeatedRows } from './repeated-rows.ts';

type CashItem = RowOf<typeof CASH_ITEMS>;

const RULE = 'CDCC Operations Manual §7';
const NET = figureKind('net_settlement', text('Net daily settlement', 'Règlement quotidien net'), RULE);
const DEFICIT = figureKind('margin_deficit', text('Margin deficit', 'Insuffisance de marge'), RULE);
const FUTURES = figureKind(
  'futures_vm',
  text('Futures losses less gains', 'Pertes moins gains sur contrats à terme'),
  RULE,
);
const PREMIUM = figureKind('premiums', text('Option premiums', "Primes d'options"), RULE);
const ITEMS = [
  ['exercise', figureKind('exercises', text('Cash-settled exercises', 'Levées réglées en espèces'), RULE)],
  ['adjustment', figureKind('adjustments', text('Cash adjustments', 'Rajustements en espèces'), RULE)],
  ['fee', figureKind('fees', text('Fees and fines', 'Frais et amendes'), RULE)],
] as const;

const SIGN = text(
  'A positive amount is owed to CDCC. Excess margin stays on deposit.',
  "Un montant positif est dû à la CDCC. L'excédent de marge reste en dépôt.",
);

const NO_PLEDGES = warning('no-pledges', 'the end-of-day run had no pledges, so any margin deficit is left out', {
  causeFr: "le calcul de fin de journée n'avait aucune mise en gage; toute insuffisance de marge est omise",
  participants: 'all',
});

function itemFigures(rows: readonly CashItem[], currency: Currency, item: string): Figure[] {
  const inCurrency = rows.filter((row) => (row.currency ?? 'CAD') === currency);
  return ITEMS.flatMap(([type, kind]) => {
    const amounts = inCurrency.filter((row) => row.type === type).map((row) => row.amount);
    return amounts.length > 0 ? [figure({ ...kind, unit: currency }, item, sum(amounts))] : [];
  });
}

function settlementNotice(net: Figure, payBy: Deadline | undefined, receiveBy: Deadline): Notice[] {
  const amount = amountOf(net);
  if (amount.isZero()) return [];
  const size = amount.abs().toFixed(2);
  const [en, fr] = [formatValue(size, net.unit, 'en'), formatValue(size, net.unit, 'fr')];
  if (amount.isNegative()) {
    const body = text(`CDCC pays you ${en}.`, `La CDCC vous verse ${fr}.`);
    return [{ code: 'settlement-receive', title: text('To receive', 'À recevoir'), body, deadline: receiveBy }];
  }
  const body = text(
    `Pay CDCC ${en}. This one payment includes any margin deficit shown here.`,
    `Versez ${fr} à la CDCC. Ce paiement unique comprend toute insuffisance de marge indiquée ici.`,
  );
  return [{ code: 'settlement-pay', title: text('To pay', 'À payer'), body, ...(payBy && { deadline: payBy }) }];
}

/** One payment per currency: the margin deficit, futures gains and losses, premiums and other cash. */
function summaryOf(
  member: ParticipantOutcome,
  premiums: Money,
  items: readonly CashItem[],
  inputs: Inputs,
): ParticipantOutcome {
  const { settlement, fedwire } = inputs.calendars;
  const call = member.calls?.find((each) => each.fund === 'cdcc-margin');
  const balances: Fact[] = call
    ? [
        fact(text('Margin requirement', 'Marge exigée'), money(call.requirement)),
        fact(text('Margin deposits', 'Dépôts de garantie'), money(call.collateral)),
        fact(text('Excess', 'Excédent'), money(call.excess)),
      ]
    : [];
  const futures = present(findFigure(member.figures, FUTURES.name), FUTURES.name);
  const parts = [
    ...(call ? [figure(DEFICIT, '', money(call.amount), { inputs: balances })] : []),
    figure(FUTURES, '', amountOf(futures)),
    figure(PREMIUM, '', cents(premiums)),
    ...itemFigures(items, 'CAD', ''),
  ];
  const usdParts = itemFigures(items, 'USD', 'USD');
  const cad = total(NET, '', parts, { formula: SIGN });
  const usd = total({ ...NET, unit: 'USD' }, 'USD', usdParts);

  const [day, payout] = [settlement.next(inputs.date), inputs.rules.get('settlement.payoutBy')];
  const usdDay = fedwire.onOrAfter(day);
  const usdDeadline = member.deadline && { due: member.deadline.due.replace(day, usdDay) };
  return {
    participant: member.participant,
    figures: usdParts.length > 0 ? [cad, usd] : [cad],
    ...(amountOf(cad).gt(0) && member.deadline && { deadline: member.deadline }),
    notices: [
      ...settlementNotice(cad, member.deadline, { due: at(day, payout) }),
      ...settlementNotice(usd, usdDeadline, { due: at(usdDay, payout) }),
    ],
  };
}

function notAMember(row: CashItem): Fault {
  return error('unknown-participant', 'the end-of-day margin run has no such member', cell(row, 'participant'));
}

async function conclude(inputs: Inputs): Promise<Outcome> {
  const { run, members, faults } = await marginRun(inputs, 'eod');
  const premiums = groupBy((await run.table(PREMIUMS))?.rows ?? [], (row) => row.participant);
  const cash = await inputs.optionalTable(CASH_ITEMS, { date: inputs.date, slot: 'eod' });
  const items = groupBy(cash?.rows ?? [], (row) => row.participant);
  const margined = new Set([...members.map((member) => member.participant), ...run.summary.withheld]);
  const participants = members.map((member) => {
    const owed = premiums.get(member.participant)?.reduce((all, row) => all.plus(row.amount), ZERO) ?? ZERO;
    return summaryOf(member, owed, items.get(member.participant) ?? [], inputs);
  });
  return {
    house: [],
    participants,
    faults: [
      ...faults,
      ...(cash ? [...cash.warnings, ...rejectedByParticipant(cash), ...repeatedRows(cash.rows, 'amount')] : []),
      ...(cash?.rows.filter((row) => !margined.has(row.participant)).map(notAMember) ?? []),
      ...(members.some((member) => !member.calls?.length) ? [NO_PLEDGES] : []),
    ],
  };
}

export const SETTLEMENT_SUMMARY: Job = {
  name: 'settlement-summary',
  title: text('Daily settlement summary (MS01)', 'Sommaire quotidien des règlements (MS01)'),
  calendar: 'tsx',
  schedule: [{ time: '18:00' }],
  follows: { job: MARGIN_JOB, slot: 'eod' },
  applies: (book) => hasTable(book, CDCC_POSITIONS, 'eod'),
  tables: [CASH_ITEMS],
  headline: NET.name,
  conclude,
};
