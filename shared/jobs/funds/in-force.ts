import { CDCC_HISTORY } from '../../book/tables/history.ts';
import { compareText } from '../../core/collections.ts';
import { addDays, type IsoDate } from '../../core/dates.ts';
import { type Money, money, sum } from '../../core/money.ts';
import { ALL_TIME } from '../../store/store.ts';
import type { Inputs, StoredRun } from '../job.ts';

/** A binding change of the Effective Ratio. It is the `notice` in the state of an `effective-ratio` run. */
export type RatioNotice = { readonly ratio: string; readonly sent: IsoDate; readonly effective: IsoDate };

export type RatioState = { readonly notice?: RatioNotice; readonly modelChange?: IsoDate };

export interface EffectiveRatio {
  readonly ratio: Money;
  /** Absent while the initial ratio holds. */
  readonly notice?: RatioNotice;
}

export interface ClearingFund {
  readonly size: Money;
  /** The sum of the requirements, which base deposits can put above the size. */
  readonly total: Money;
  /** The day of the run that gave it, or of the imported rows. */
  readonly date: IsoDate;
  readonly source: 'sizing' | 'history';
}

/** What the reviews before the run's date decided, oldest first. */
export async function earlierReviews(inputs: Inputs): Promise<RatioState[]> {
  const runs = await inputs.past({ job: 'effective-ratio', from: ALL_TIME.from, to: addDays(inputs.date, -1) });
  return runs.map((run) => (run.summary.state ?? {}) as RatioState);
}

export async function effectiveRatioInForce(inputs: Inputs): Promise<EffectiveRatio> {
  const notices = (await earlierReviews(inputs)).flatMap(({ notice }) => notice ?? []);
  const notice = notices.findLast(({ effective }) => effective <= inputs.date);
  return notice ? { ratio: money(notice.ratio), notice } : { ratio: money(inputs.rules.get('effectiveRatio.initial')) };
}

/** A job's runs in a span, after the last one before it. */
export async function runsSince(inputs: Inputs, job: string, from: IsoDate, to: IsoDate): Promise<StoredRun[]> {
  const before = await inputs.past({ job, from: ALL_TIME.from, to: addDays(from, -1), last: 1 });
  return from > to ? before : [...before, ...(await inputs.past({ job, from, to }))];
}

async function importedFund(inputs: Inputs, before: IsoDate): Promise<ClearingFund | undefined> {
  const history = (await inputs.optionalTable(CDCC_HISTORY))?.columns;
  const date = (history?.coded('date').values ?? []).reduce(
    (last, day) => (day < before && day > last ? day : last),
    '',
  );
  const rows = history?.where('date', (day) => day === date).rows() ?? [];
  const total = sum(rows.map((row) => row.clearing_fund));
  return date ? { size: total, total, date, source: 'history' } : undefined;
}

/**
 * The Clearing Fund on any day of a span. A sizing holds from that morning and monitoring from the next,
 * so all of a day's margin runs see the same fund. Before any of them it is the last imported total.
 */
export async function clearingFunds(
  inputs: Inputs,
  from: IsoDate,
  to: IsoDate,
): Promise<(date: IsoDate) => Promise<ClearingFund | undefined>> {
  const sized = await runsSince(inputs, 'clearing-fund', from, to);
  const monitored = await runsSince(inputs, 'clearing-fund-monitor', from, addDays(to, -1));
  const runs = [
    ...monitored.map((run) => ({ run, since: addDays(run.date, 1) })),
    ...sized.map((run) => ({ run, since: run.date })),
  ].toSorted((a, b) => compareText(a.since, b.since));
  return async (date) => {
    const run = runs.findLast(({ since }) => since <= date)?.run;
    if (!run) return importedFund(inputs, date);
    const { size = '', total = '' } = run.summary.house;
    return { size: money(size), total: money(total), date: run.date, source: 'sizing' };
  };
}

/** Undefined where the fund has never been sized and there is no history. */
export async function clearingFundInForce(inputs: Inputs): Promise<ClearingFund | undefined> {
  return (await clearingFunds(inputs, inputs.date, inputs.date))(inputs.date);
}
