import type { CnsPosition } from '../../book/tables/cns.ts';
import { ascendingOrder, compareText, groupBy, memoize, nth, present } from '../../core/collections.ts';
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

/** Rows as columns, made in one pass: visiting 600,000 row objects in any other order mostly waits on memory. */
interface Trades {
  readonly ledgers: readonly { readonly participant: string; readonly ledger: string }[];
  /** By row, a place in `ledgers`, and a `SecurityRisk.index`. */
  readonly ledgerOf: Uint32Array;
  readonly securityOf: Uint32Array;
  readonly quantities: Float64Array;
  readonly marks: Float64Array;
}

function tradesOf(rows: readonly CnsPosition[], model: RiskModel): Trades {
  const ledgers: Trades['ledgers'][number][] = [];
  const placeOf = memoize((participant: string) =>
    memoize((ledger: string) => ledgers.push({ participant, ledger }) - 1),
  );
  const [ledgerOf, securityOf] = [new Uint32Array(rows.length), new Uint32Array(rows.length)];
  const [quantities, marks] = [new Float64Array(rows.length), new Float64Array(rows.length)];
  for (let at = 0; at < rows.length; at += 1) {
    const { participant, ledger, security, quantity, mark_price: mark } = rows[at] as CnsPosition;
    ledgerOf[at] = placeOf(participant)(ledger);
    securityOf[at] = present(model.securities.get(security), security).index;
    quantities[at] = quantity;
    marks[at] = mark;
  }
  return { ledgers, ledgerOf, securityOf, quantities, marks };
}

function netPosition(
  rows: number[],
  { quantities, marks }: Trades,
  risk: SecurityRisk,
  family: string,
): ValuedPosition {
  if (rows.length > 1) rows.sort((a, b) => nth(quantities, a) - nth(quantities, b) || nth(marks, a) - nth(marks, b));
  let quantity = 0;
  let markGain = 0;
  for (const row of rows) {
    const traded = quantities[row] as number;
    quantity += traded;
    markGain += traded * (risk.close - (marks[row] as number)) * risk.fx;
  }
  return { risk, quantity, value: quantity * risk.close * risk.fx, markGain, treatment: treatmentOf(risk, family) };
}

/** Each participant's rows: netted per ledger and security for margin, and marked one by one. */
export function ledgersByParticipant(
  rows: readonly CnsPosition[],
  familyOf: (participant: string) => string,
  model: RiskModel,
): Map<string, Ledger[]> {
  const trades = tradesOf(rows, model);
  const { ledgerOf, securityOf } = trades;
  const risks = [...model.securities.values()];
  const order = ascendingOrder(ledgerOf, ascendingOrder(securityOf));
  let at = 0;
  const isNext = (column: Uint32Array, value: number): boolean =>
    at < order.length && column[order[at] as number] === value;
  const ledgers = trades.ledgers.map(({ participant, ledger }, place) => {
    const family = familyOf(participant);
    const positions: ValuedPosition[] = [];
    while (isNext(ledgerOf, place)) {
      const same = [order[at++] as number];
      const security = securityOf[same[0] as number] as number;
      while (isNext(securityOf, security) && isNext(ledgerOf, place)) same.push(order[at++] as number);
      positions.push(netPosition(same, trades, risks[security] as SecurityRisk, family));
    }
    return { participant, ledger, positions };
  });
  return groupBy(
    ledgers.sort((a, b) => compareText(a.ledger, b.ledger)),
    ({ participant }) => participant,
  );
}

/** The same for the rows of one participant. */
export function ledgersOf(rows: readonly CnsPosition[], family: string, model: RiskModel): Ledger[] {
  return [...ledgersByParticipant(rows, () => family, model).values()].flat();
}
