import { memoize, nth } from './collections.ts';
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

const rankAt = memoize((confidence: number) => memoize((scenarios: number) => tailRank(scenarios, confidence)));

function worstScenarios(losses: ArrayLike<number>, confidence: number): number[] {
  const rank = rankAt(confidence)(losses.length);
  const worst: number[] = [];
  let bar = Number.NEGATIVE_INFINITY;
  for (let scenario = 0; scenario < losses.length; scenario += 1) {
    const loss = losses[scenario] as number;
    if (!Number.isFinite(loss)) throw new RangeError(`the loss in scenario ${scenario} is ${loss}`);
    if (loss <= bar) continue;
    // It takes the last place, and moves up past each smaller loss.
    let place = Math.min(worst.length, rank - 1);
    for (; place > 0 && (losses[worst[place - 1] as number] as number) < loss; place -= 1)
      worst[place] = worst[place - 1] as number;
    worst[place] = scenario;
    if (worst.length === rank) bar = losses[worst[rank - 1] as number] as number;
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
