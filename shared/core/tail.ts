import { nth } from './collections.ts';
import { money } from './money.ts';

export interface Tail {
  /** Never below zero. */
  readonly loss: number;
  /** The k worst scenarios by index, worst first, ties to the earlier. The last one sets a VaR. */
  readonly scenarios: readonly number[];
}

/** k = ⌈N(1−α)⌉ in decimal: binary floating point makes it 14 for 1300 at 99%. */
export function tailRank(scenarios: number, confidence: number): number {
  const rank = money(1).minus(confidence).times(scenarios).ceil().toNumber();
  if (rank < 1 || rank > scenarios) throw new RangeError(`${scenarios} scenarios at ${confidence} leave an empty tail`);
  return rank;
}

function worstScenarios(losses: ArrayLike<number>, confidence: number): number[] {
  const rank = tailRank(losses.length, confidence);
  const worst: number[] = [];
  let bar = Number.NEGATIVE_INFINITY;
  for (let scenario = 0; scenario < losses.length; scenario += 1) {
    const loss = nth(losses, scenario);
    if (!Number.isFinite(loss)) throw new RangeError(`the loss in scenario ${scenario} is ${loss}`);
    if (loss <= bar) continue;
    worst.splice(worst.findLastIndex((other) => nth(losses, other) >= loss) + 1, 0, scenario);
    if (worst.length > rank) worst.pop();
    if (worst.length === rank) bar = nth(losses, nth(worst, rank - 1));
  }
  return worst;
}

/** The k-th largest loss. */
export function valueAtRisk(losses: ArrayLike<number>, confidence: number): Tail {
  const scenarios = worstScenarios(losses, confidence);
  return { loss: Math.max(0, nth(losses, nth(scenarios, scenarios.length - 1))), scenarios };
}

/** The mean of the k largest losses. */
export function expectedShortfall(losses: ArrayLike<number>, confidence: number): Tail {
  const scenarios = worstScenarios(losses, confidence);
  const total = scenarios.reduce((all, scenario) => all + nth(losses, scenario), 0);
  return { loss: Math.max(0, total / scenarios.length), scenarios };
}
