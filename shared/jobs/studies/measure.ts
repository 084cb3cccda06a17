import { accountsOf, splitRows } from '../../cdcc/accounts.ts';
import { portfolioOf } from '../../cdcc/base-margin.ts';
import { checked } from '../../cdcc/checked.ts';
import { FIGURES } from '../../cdcc/figures.ts';
import { modelOf } from '../../cdcc/model.ts';
import { BASE_IM } from '../../cds/cns/figures.ts';
import type { Calendar } from '../../core/calendar.ts';
import { present } from '../../core/collections.ts';
import type { CalendarName } from '../../core/holidays.ts';
import type { Rules } from '../../rulebook/rulebook.ts';
import { type Values, valueKey } from '../../store/records.ts';
import {
  accountLoss,
  accountName,
  cdccPeriodDays,
  errorCodeOf,
  modelledLosses,
  quotedLosses,
} from '../../studies/cdcc-losses.ts';
import { cnsObservations } from '../../studies/cns-losses.ts';
import {
  type Observation,
  type Omission,
  type Period,
  periodOf,
  type TestedDay,
  testedDay,
} from '../../studies/evidence.ts';
import type { Hindsight } from '../../studies/hindsight.ts';
import { readDrop } from '../cdcc/reading.ts';
import type { BookInputs, StoredRun } from '../job.ts';
import { cdccRowsOf, cnsBookOf, recordedBook } from './recorded.ts';

/** The price histories that a measurement drew on, by currency. */
export type Series = { readonly CAD: readonly string[]; readonly USD: readonly string[] };

/** How one margin job's recorded runs are tested. */
export interface Method {
  readonly job: string;
  readonly slot?: 'eod';
  readonly calendar: CalendarName;
  /** Whether the prices at the end of a period come from that day's run of the job. */
  readonly needsLastRun: boolean;
  period(date: string, rules: Rules, tsx: Calendar): Period;
  /** `runs` are the margin's own, then the last day's where that is needed. */
  measure(
    book: BookInputs,
    runs: readonly StoredRun[],
    period: Period,
    hindsight: Hindsight,
  ): Promise<{ day: TestedDay; series: Series }>;
}

export function accountMarginIn(values: Values, account: string): number {
  return Number(present(values[valueKey(FIGURES.baseIm.name, account)], `the margin of ${account}`));
}

function withheldFrom({ summary }: StoredRun): Omission[] {
  return summary.withheld.map((participant) => [participant, 'withheld']);
}

export const CNS_METHOD: Method = {
  job: 'cns-margin',
  calendar: 'settlement',
  needsLastRun: false,
  period: (date, rules, tsx) => periodOf(date, tsx.previous(date), rules.get('cns.mpor'), tsx),
  async measure(book, [first], period, hindsight) {
    const run = present(first, 'a run');
    const held = await cnsBookOf(await recordedBook(book, run));
    const margins = run.summary.participants.map(
      ({ participant, values }) => [participant, Number(values[BASE_IM.name])] as const,
    );
    const ids = [...new Set(held.rows.map((row) => row.security))].sort();
    const quotedIn = (currency: string): string[] => ids.filter((id) => held.securities.get(id)?.currency === currency);
    return {
      day: testedDay(period, cnsObservations(held, margins, period, hindsight), withheldFrom(run)),
      series: { CAD: quotedIn('CAD'), USD: quotedIn('USD') },
    };
  },
};

export const CDCC_METHOD: Method = {
  job: 'cdcc-margin',
  slot: 'eod',
  calendar: 'tsx',
  needsLastRun: true,
  period: (date, rules, tsx) => periodOf(date, date, cdccPeriodDays(rules), tsx),
  async measure(book, [first, last], period, hindsight) {
    const run = present(first, 'a run');
    const drop = await readDrop(await recordedBook(book, run));
    const end = await readDrop(await recordedBook(book, present(last, 'the last run')));
    const { valuation, parameters } = modelOf(drop.sources);
    const losses = quotedLosses(
      valuation,
      modelOf(end.sources).valuation,
      modelledLosses(valuation, period, hindsight),
    );
    const rows = cdccRowsOf(drop);
    const byMember = splitRows(rows, 'participant');
    const leftOut = withheldFrom(run);
    const observations = run.summary.participants.flatMap(({ participant, values }) => {
      const own = byMember.get(participant);
      const portfolios = checked((checks) =>
        (own ? accountsOf(own, checks) : []).map((account) => portfolioOf(account, parameters, checks)),
      );
      const reason = errorCodeOf(portfolios);
      if (reason) leftOut.push([participant, reason]);
      return (portfolios.value ?? []).map((portfolio): Observation => {
        const { id } = portfolio.account;
        return [accountName(participant, id), accountMarginIn(values, id), accountLoss(portfolio, losses)];
      });
    });
    const ids = [
      ...(drop.sources.contracts?.rows ?? []).map((row) => row.underlying),
      ...rows.unsettled.map((row) => row.underlying),
      ...rows.trades.map((row) => row.security),
    ];
    return { day: testedDay(period, observations, leftOut), series: { CAD: [...new Set(ids)].sort(), USD: [] } };
  },
};
