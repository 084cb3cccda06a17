import type { CnsPosition } from '../../book/tables/cns.ts';
import { ascendingOrder, groupBy, present, sortedByKey } from '../../core/collections.ts';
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

function netPosition(trades: CnsPosition[], risk: SecurityRisk, family: string): ValuedPosition {
  if (trades.length > 1) trades.sort((a, b) => a.quantity - b.quantity || a.mark_price - b.mark_price);
  let quantity = 0;
  let markGain = 0;
  for (const trade of trades) {
    quantity += trade.quantity;
    markGain += trade.quantity * (risk.close - trade.mark_price) * risk.fx;
  }
  return { risk, quantity, value: quantity * risk.close * risk.fx, markGain, treatment: treatmentOf(risk, family) };
}

function netted(rows: readonly CnsPosition[], family: string, model: RiskModel): ValuedPosition[] {
  const risks = rows.map(({ security }) => present(model.securities.get(security), security));
  const order = ascendingOrder(risks.map(({ index }) => index));
  const positions: ValuedPosition[] = [];
  for (let at = 0; at < order.length; ) {
    const risk = risks[order[at] as number] as SecurityRisk;
    const trades = [rows[order[at++] as number] as CnsPosition];
    while (at < order.length && risks[order[at] as number] === risk)
      trades.push(rows[order[at++] as number] as CnsPosition);
    positions.push(netPosition(trades, risk, family));
  }
  return positions;
}

/** One participant's rows: netted per ledger and security for margin, and marked one by one. */
export function ledgersOf(rows: readonly CnsPosition[], family: string, model: RiskModel): Ledger[] {
  return sortedByKey(groupBy(rows, (row) => row.ledger)).map(([ledger, own]) => ({
    ledger,
    positions: netted(own, family, model),
  }));
}
