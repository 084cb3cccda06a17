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
): number[] {
  return scenarios.map((state) => model(option, state));
}
