import type { Market } from '../book/market/market.ts';
import { familyOf } from '../book/participants.ts';
import { ledgersOf } from '../cds/cns/ledgers.ts';
import { marginsOf } from '../cds/cns/margin.ts';
import { riskModelOf } from '../cds/cns/risk-model.ts';
import { groupBy, present, sortedByKey } from '../core/collections.ts';
import type { Rules } from '../rulebook/rulebook.ts';
import { type CnsBook, cnsObservations } from './cns-losses.ts';
import { type Omission, type Period, type TestedDay, testedDay } from './evidence.ts';
import type { Hindsight } from './hindsight.ts';

export interface HeldCns extends CnsBook {
  /** The CAD value of one unit of each security held, on the day that the positions were taken. */
  readonly values: ReadonlyMap<string, number>;
}

/** The positions at the same CAD values on another day. The margin sees `market` alone, which ends before the period. */
export function heldCnsDay(
  held: HeldCns,
  period: Period,
  market: Market,
  hindsight: Hindsight,
  rules: Rules,
): TestedDay {
  const ids = [...held.values.keys()];
  const model = riskModelOf(
    ids.map((id) => present(held.securities.get(id), id)),
    market,
    rules,
  );
  const rows = held.rows.flatMap((row) => {
    const risk = model.securities.get(row.security);
    if (!risk) return [];
    const quantity = (row.quantity * present(held.values.get(row.security), row.security)) / (risk.close * risk.fx);
    return { ...row, quantity, mark_price: risk.close };
  });
  const ledgers = sortedByKey(groupBy(rows, (row) => row.participant)).map(
    ([id, own]) => [id, ledgersOf(own, familyOf(id, held.participants), model)] as const,
  );
  const margins = [...marginsOf(new Map(ledgers), model, new Map(), 0)].map(
    ([id, { baseIm }]) => [id, Number(baseIm.value)] as const,
  );
  const leftOut = ids
    .filter((id) => !model.securities.has(id))
    .map(
      (id): Omission => [id, model.faults.get(id)?.find(({ severity }) => severity === 'error')?.code ?? 'no-price'],
    );
  return testedDay(period, cnsObservations({ ...held, rows }, margins, period, hindsight), leftOut);
}
