import type { CnsPosition } from '../../book/tables/cns.ts';
import { groupBy, present, sortedByKey } from '../../core/collections.ts';
import type { RiskModel, SecurityRisk } from './risk-model.ts';

/** A ledger's net position in one security. Amounts are CAD. */
export interface ValuedPosition {
  readonly risk: SecurityRisk;
  readonly quantity: number;
  readonly value: number;
  /** The gain from each row's mark to the close. */
  readonly markGain: number;
  readonly treatment: 'wrong-way' | 'flat-rate' | 'diversified';
}

export interface Ledger {
  readonly ledger: string;
  /** In the order of the securities, so that no sum depends on the order of the rows. */
  readonly positions: readonly ValuedPosition[];
}

function treatmentOf(risk: SecurityRisk, family: string): ValuedPosition['treatment'] {
  if (risk.issuerFamily === family) return 'wrong-way';
  return risk.flatRate ? 'flat-rate' : 'diversified';
}

function netted(rows: readonly CnsPosition[], family: string, model: RiskModel): ValuedPosition[] {
  const trades = rows
    .map((row) => ({ row, risk: present(model.securities.get(row.security), row.security) }))
    .sort(
      (a, b) => a.risk.index - b.risk.index || a.row.quantity - b.row.quantity || a.row.mark_price - b.row.mark_price,
    );
  const positions: ValuedPosition[] = [];
  let [quantity, markGain] = [0, 0];
  trades.forEach(({ row, risk }, at) => {
    quantity += row.quantity;
    markGain += row.quantity * (risk.close - row.mark_price) * risk.fx;
    if (trades[at + 1]?.risk === risk) return;
    positions.push({
      risk,
      quantity,
      value: quantity * risk.close * risk.fx,
      markGain,
      treatment: treatmentOf(risk, family),
    });
    quantity = 0;
    markGain = 0;
  });
  return positions;
}

/** One participant's rows: netted per ledger and security for margin, and marked one by one. */
export function ledgersOf(rows: readonly CnsPosition[], family: string, model: RiskModel): Ledger[] {
  return sortedByKey(groupBy(rows, (row) => row.ledger)).map(([ledger, own]) => ({
    ledger,
    positions: netted(own, family, model),
  }));
}
