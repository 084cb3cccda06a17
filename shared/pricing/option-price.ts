import { blackScholes } from './black-scholes.ts';
import {
  assertPriceable,
  intrinsicValue,
  mayExerciseEarly,
  type OptionModel,
  type OptionState,
  type OptionTerms,
} from './option.ts';
import { treePrice } from './tree.ts';

/** Black-Scholes or Black 76, and the binomial tree where early exercise can pay. */
export function optionPrice(option: OptionTerms, state: OptionState): number {
  assertPriceable(option, state);
  const european = blackScholes(option, state);
  if (state.years <= 0 || !mayExerciseEarly(option)) return european;
  return Math.max(treePrice(option, state, european), european, intrinsicValue(option, state.underlying));
}

/** One price per scenario, each exactly what the model gives for it alone. */
export function optionPrices(
  option: OptionTerms,
  scenarios: readonly OptionState[],
  model: OptionModel = optionPrice,
): Float64Array {
  const prices = new Float64Array(scenarios.length);
  for (const [index, state] of scenarios.entries()) prices[index] = model(option, state);
  return prices;
}
