import { filterOf } from '../cds/cns/scenario-window.ts';
import { filterReturns, levelsNeeded } from '../core/kernels/volatility-filter.ts';
import type { Currency } from '../core/money.ts';
import { valueAtRisk } from '../core/tail.ts';
import type { Rules } from '../rulebook/rulebook.ts';

/** The VaR of a long position worth 1. */
export function longVar(returns: Float64Array, rules: Rules): number {
  return valueAtRisk(
    returns.map((move) => -move),
    rules.get('cns.confidence'),
  ).loss;
}

/** CDS Risk Procedures §3.6: the HVaR of holding one currency against the other. None if the rates are too few. */
export function fxHaircut(usdCad: Float64Array, held: Currency, days: number, rules: Rules): number | undefined {
  const filter = filterOf(rules, days);
  if (usdCad.length < levelsNeeded(filter)) return undefined;
  const returns = new Float64Array(filter.lookback);
  filterReturns(held === 'USD' ? usdCad : usdCad.map((rate) => 1 / rate), filter, returns);
  return longVar(returns, rules);
}
