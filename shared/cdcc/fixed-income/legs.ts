import type { Trade } from '../../book/tables/cdcc.ts';
import { groupBy, sortedByKey, sumOf } from '../../core/collections.ts';
import type { IsoDate } from '../../core/dates.ts';

export interface Leg {
  readonly trade: Trade;
  /** The first leg of a repo or reverse repo. */
  readonly opening: boolean;
  /** Positive to receive. */
  readonly nominal: number;
  readonly due: boolean;
}

/** Legs dated from `from` on are open, and those up to `to` are due. */
export interface SettlementWindow {
  readonly from: IsoDate;
  readonly to: IsoDate;
}

export function isRepo({ type }: Trade): boolean {
  return type === 'repo' || type === 'reverse-repo';
}

export function openLegs(trade: Trade, { from, to }: SettlementWindow): Leg[] {
  const { type, status, start_date: start, end_date: end } = trade;
  const nominal = type === 'buy' || type === 'repo' ? trade.nominal : -trade.nominal;
  const legs: Leg[] = [];
  if (isRepo(trade) && status !== 'opened' && start !== undefined && start >= from) {
    legs.push({ trade, opening: true, nominal: -nominal, due: start <= to });
  }
  if (status === 'failed' || end >= from) {
    legs.push({ trade, opening: false, nominal, due: status === 'failed' || end <= to });
  }
  return legs;
}

export interface BondPosition {
  readonly security: string;
  readonly nominal: number;
}

/** The position in each bond is the sum of its open legs. */
export function bondPositions(legs: readonly Leg[]): BondPosition[] {
  return sortedByKey(groupBy(legs, ({ trade }) => trade.security)).map(([security, own]) => ({
    security,
    nominal: sumOf(own, ({ nominal }) => nominal),
  }));
}
