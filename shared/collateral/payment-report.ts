import { compareText } from '../core/collections.ts';
import { figure, figureKind, type Text, text, total } from '../core/figure.ts';
import type { Alert, Notice, ParticipantOutcome } from '../core/outcome.ts';
import type { Day } from '../core/run.ts';
import type { TorontoTime } from '../core/toronto.ts';
import type { PaymentOutcome, Standing } from './late-payment.ts';
import { column } from './pledge-tables.ts';

export interface AssessedPayment extends PaymentOutcome {
  readonly fund: string;
  /** Of the run that made the call. */
  readonly day: Day;
  readonly due: TorontoTime;
  readonly metAt: TorontoTime | undefined;
  /** The deadline missed before, which makes this one a repeat. */
  readonly lastLate: TorontoTime | undefined;
}

const RULE = 'CDS Risk Procedures chapter 8; CDCC Operations Manual §7–8';
const FINE = figureKind('fine', text('Fine', 'Amende'), RULE);

const STANDINGS: Record<Standing, Text> = {
  'on-time': text('On time', 'À temps'),
  late: text('Late, without a fine', 'En retard, sans amende'),
  fined: text('Late, with a fine', 'En retard, avec amende'),
  suspended: text('Suspended', 'Suspendu'),
  'non-conforming': text('Non-conforming', 'Non conforme'),
};

function callName({ fund, day }: AssessedPayment): string {
  return [fund, day.date, day.slot].filter(Boolean).join('/');
}

function noticeOf(payment: AssessedPayment): Notice {
  const [call, due] = [callName(payment), payment.due.replace('T', ' ')];
  const body = text(`The call ${call} was not met by ${due}.`, `L'appel ${call} n'était pas réglé le ${due}.`);
  return { code: `payment-${payment.standing}`, title: STANDINGS[payment.standing], body };
}

/** A participant's statement of the calls that fell due on one day, and what the risk team must act on. */
export function paymentReport(
  participant: string,
  assessed: readonly AssessedPayment[],
): { outcome: ParticipantOutcome; alerts: Alert[] } {
  const payments = assessed.toSorted((a, b) => compareText(a.due, b.due) || compareText(callName(a), callName(b)));
  const missed = payments.filter(({ standing }) => standing !== 'on-time');
  const flag = (name: string, standing: Standing) =>
    figure(
      figureKind(name, STANDINGS[standing], RULE, 'number'),
      '',
      missed.some((each) => each.standing === standing) ? 1 : 0,
    );
  const figures = [
    total(
      FINE,
      '',
      payments.map((payment) => figure(FINE, callName(payment), payment.fine)),
    ),
    figure(
      figureKind('late_payments', text('Late payments', 'Paiements en retard'), RULE, 'number'),
      '',
      missed.length,
    ),
    flag('suspended', 'suspended'),
    flag('non_conforming', 'non-conforming'),
  ];
  const table = {
    name: 'payments',
    title: text('Calls due', 'Appels échus'),
    columns: [
      column('call', 'Call', 'Appel'),
      column('due', 'Due', 'Échéance', 'time'),
      column('met_at', 'Met', 'Réglé', 'time'),
      column('last_late', 'Last missed deadline', 'Dernière échéance manquée', 'time'),
      column('outcome', 'Outcome', 'Résultat'),
      column('fine', 'Fine', 'Amende', 'CAD'),
    ],
    rows: payments.map((each) => [
      callName(each),
      each.due,
      each.metAt ?? '',
      each.lastLate ?? '',
      STANDINGS[each.standing],
      each.fine.toFixed(2),
    ]),
  };
  const alerts = missed
    .filter(({ standing, metAt }) => standing === 'suspended' || standing === 'non-conforming' || metAt === undefined)
    .map((each) => ({
      code: `payment-${each.standing}`,
      message: `${participant} missed ${callName(each)}: ${each.standing}`,
    }));
  return { outcome: { participant, figures, notices: missed.map(noticeOf), tables: [table] }, alerts };
}
