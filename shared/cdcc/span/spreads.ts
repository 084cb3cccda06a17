import type { Checks } from '../checked.ts';
import type { Spread } from './parameters.ts';

export interface FormedSpread {
  readonly spread: Spread;
  readonly rate: number;
  readonly count: number;
}

type Quantities = ReadonlyMap<string, number>;

/** What binary division leaves of a leg that is used up. */
const DUST = 1e-9;

/** Every leg is held, and quantity / ratio has the same sign on all of them. */
function canForm({ legs }: Spread, quantities: Quantities): boolean {
  if (quantities.size < 2 || !legs.every(({ id }) => quantities.get(id))) return false;
  const sides = legs.map(({ id, ratio }) => (quantities.get(id) ?? 0) * ratio);
  return sides.every((side) => side >= 0) || sides.every((side) => side <= 0);
}

function candidates(spreads: readonly Spread[], quantities: Quantities, checks: Checks): FormedSpread[] {
  return spreads
    .filter((spread) => canForm(spread, quantities))
    .map((spread) => ({ spread, rate: checks.need(spread.rate()), count: 0 }));
}

/** Each spread in turn forms as many times as its scarcest leg allows, and uses up its legs. */
function form(inOrder: readonly FormedSpread[], quantities: Quantities): FormedSpread[] {
  const left = new Map(quantities);
  return inOrder.flatMap(({ spread, rate }) => {
    if (!canForm(spread, left)) return [];
    const count = Math.min(...spread.legs.map(({ id, ratio }) => Math.abs((left.get(id) ?? 0) / ratio)));
    for (const { id, ratio } of spread.legs) {
      const held = left.get(id) ?? 0;
      const rest = Math.abs(held) - count * Math.abs(ratio);
      left.set(id, rest < DUST ? 0 : Math.sign(held) * rest);
    }
    return [{ spread, rate, count }];
  });
}

/** CDCC Risk Manual §6.1.2: lowest charge first, ties in file order. */
export function intraSpreads(spreads: readonly Spread[], futures: Quantities, checks: Checks): FormedSpread[] {
  return form(
    candidates(spreads, futures, checks).sort((a, b) => a.rate - b.rate),
    futures,
  );
}

/** §6.1.3, from each commodity's unhedged futures. */
export function interSpreads(inOrder: readonly Spread[], unhedged: Quantities, checks: Checks): FormedSpread[] {
  return form(candidates(inOrder, unhedged, checks), unhedged);
}
