import { present } from '../../core/collections.ts';
import type { Portfolio } from '../../core/kernels/scenario-matrix.ts';
import { cents, type Money, money } from '../../core/money.ts';
import { type Tail, valueAtRisk } from '../../core/tail.ts';
import type { Ledger, ValuedPosition } from './ledgers.ts';
import type { RiskModel } from './risk-model.ts';

export interface ValueAtRisk extends Tail {
  readonly losses: Float64Array;
}

export interface BaseMargin {
  readonly hvar: ValueAtRisk;
  readonly ccb: ValueAtRisk;
  readonly diversified: Money;
}

/** CDS Risk Procedures §9.5. */
export function flatRateMargin({ treatment, value, risk }: ValuedPosition): number {
  return treatment === 'flat-rate' ? Math.abs(value) * present(risk.flatRate, 'a flat rate').rate : 0;
}

/** CDS Risk Procedures §9.5: the weighted mean of the filtered VaR and the stress period's. */
function diversifiedMargin(hvar: Tail, ccb: Tail, stressWeight: number): Money {
  return cents(cents(hvar.loss).times(money(1).minus(stressWeight)).plus(cents(ccb.loss).times(stressWeight)));
}

/** The diversified positions, with their signs turned so that their profits are the ledger's losses. */
function lossPortfolio(ledger: Ledger): Portfolio {
  const positions = ledger.positions();
  const [rows, values] = [new Int32Array(positions.length), new Float64Array(positions.length)];
  let count = 0;
  for (const { treatment, risk, value } of positions) {
    if (treatment !== 'diversified') continue;
    rows[count] = risk.index;
    values[count] = -value;
    count += 1;
  }
  return { rows: rows.subarray(0, count), values: values.subarray(0, count) };
}

/** All ledgers at once, since one pass over the scenario returns serves them all. */
export function baseMargins(ledgers: readonly Ledger[], { returns, dates, terms }: RiskModel): Map<Ledger, BaseMargin> {
  const tailOf = (losses: Float64Array): ValueAtRisk => ({ ...valueAtRisk(losses, terms.confidence), losses });
  return new Map(
    returns.profits(ledgers.map(lossPortfolio)).map((losses, at) => {
      const [hvar, ccb] = [tailOf(losses.subarray(0, dates.length)), tailOf(losses.subarray(dates.length))];
      return [
        present(ledgers[at], 'a ledger'),
        { hvar, ccb, diversified: diversifiedMargin(hvar, ccb, terms.stressWeight) },
      ];
    }),
  );
}
