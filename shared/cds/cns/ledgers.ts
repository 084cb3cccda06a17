import { codesAt } from '../../book/coded.ts';
import { Columnar } from '../../book/columnar.ts';
import { CNS_POSITIONS, type CnsPosition, type CnsPositions } from '../../book/tables/cns.ts';
import { ascendingOrder, compareText, groupBy, nth, present, setEnds } from '../../core/collections.ts';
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
  /**
   * In the order of the securities, so that no sum depends on the order of the rows. They are made anew at each call,
   * which is quicker than keeping 600,000 of them.
   */
  positions(): readonly ValuedPosition[];
}

function treatmentOf(risk: SecurityRisk, family: string): ValuedPosition['treatment'] {
  if (risk.issuerFamily === family) return 'wrong-way';
  return risk.flatRate ? 'flat-rate' : 'diversified';
}

/** Net positions, in the order of their ledgers and then of their securities. */
interface Nets {
  readonly securities: Uint32Array;
  readonly quantities: Float64Array;
  readonly markGains: Float64Array;
}

/** `order` lists the rows, and `ends` says where in it each position's rows end. */
function netted(
  rows: CnsPositions,
  indices: Uint32Array,
  order: Uint32Array,
  ends: Uint32Array,
  risks: readonly SecurityRisk[],
): Nets {
  const [traded, marks] = [rows.numbers('quantity'), rows.numbers('mark_price')];
  const bySize = (a: number, b: number): number => nth(traded, a) - nth(traded, b) || nth(marks, a) - nth(marks, b);
  for (let net = 0, start = 0; net < ends.length; start = ends[net++] as number) {
    if ((ends[net] as number) - start > 1) order.subarray(start, ends[net]).sort(bySize);
  }
  const sorted = rows.at(order);
  return totalled(codesAt(indices, order), sorted.numbers('quantity'), sorted.numbers('mark_price'), ends, risks);
}

function totalled(
  indices: Uint32Array,
  traded: Float64Array,
  marks: Float64Array,
  ends: Uint32Array,
  risks: readonly SecurityRisk[],
): Nets {
  const [closes, rates] = [Float64Array.from(risks, ({ close }) => close), Float64Array.from(risks, ({ fx }) => fx)];
  const securities = new Uint32Array(ends.length);
  const [quantities, markGains] = [new Float64Array(ends.length), new Float64Array(ends.length)];
  for (let net = 0, row = 0; net < ends.length; net += 1) {
    const index = indices[row] as number;
    securities[net] = index;
    for (; row < (ends[net] as number); row += 1) {
      const quantity = traded[row] as number;
      (quantities[net] as number) += quantity;
      (markGains[net] as number) +=
        quantity * ((closes[index] as number) - (marks[row] as number)) * (rates[index] as number);
    }
  }
  return { securities, quantities, markGains };
}

function valued(
  nets: Nets,
  first: number,
  end: number,
  risks: readonly SecurityRisk[],
  family: string,
): ValuedPosition[] {
  const positions: ValuedPosition[] = [];
  for (let net = first; net < end; net += 1) {
    const risk = risks[nets.securities[net] as number] as SecurityRisk;
    const [quantity, markGain] = [nets.quantities[net] as number, nets.markGains[net] as number];
    positions.push({
      risk,
      quantity,
      value: quantity * risk.close * risk.fx,
      markGain,
      treatment: treatmentOf(risk, family),
    });
  }
  return positions;
}

/** Each participant's rows: netted per ledger and security for margin, and marked one by one. */
export function ledgersByParticipant(
  rows: CnsPositions,
  familyOf: (participant: string) => string,
  model: RiskModel,
): Map<string, Ledger[]> {
  const risks = [...model.securities.values()];
  const [owners, names, held] = [rows.coded('participant'), rows.coded('ledger'), rows.coded('security')];
  const known = Uint32Array.from(held.values, (id) => present(model.securities.get(id), id).index);
  const indices = codesAt(known, held.codes);
  const order = ascendingOrder(owners.codes, ascendingOrder(names.codes, ascendingOrder(indices)));
  const ends = setEnds([owners.codes, names.codes, indices], order);
  const nets = netted(rows, indices, order, ends, risks);

  let next = 0;
  const ledgers = Array.from(setEnds([owners.codes, names.codes], order), (end) => {
    const { participant, ledger } = rows.row(order[end - 1] as number);
    const [family, first] = [familyOf(participant), next];
    const last = ends.indexOf(end, first) + 1;
    next = last;
    return { participant, ledger, positions: () => valued(nets, first, last, risks, family) };
  });
  return groupBy(
    ledgers.sort((a, b) => compareText(a.ledger, b.ledger)),
    ({ participant }) => participant,
  );
}

/** The same for the rows of one participant. */
export function ledgersOf(rows: readonly CnsPosition[], family: string, model: RiskModel): Ledger[] {
  return [...ledgersByParticipant(Columnar.of(CNS_POSITIONS.columns, rows), () => family, model).values()].flat();
}
