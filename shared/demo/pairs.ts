import { cycle } from './firms.ts';
import type { Noise } from './noise.ts';

/** How many of `total` things the index-th of `places` gets, when they are dealt out evenly. */
export function dealt(total: number, places: number, index: number): number {
  return Math.floor(((index + 1) * total) / places) - Math.floor((index * total) / places);
}

/**
 * Pairs of holders, to take the two sides of one instrument, so that the clearing house is flat.
 * No holder comes twice until all have come once.
 */
export function pairsOf<Holder>(holders: readonly Holder[], count: number, noise: Noise): [Holder, Holder][] {
  const order = [...holders];
  for (let place = 0; place < Math.min(2 * count, order.length); place += 1) {
    const other = place + noise.index(place, order.length - place);
    [order[place], order[other]] = [cycle(order, other), cycle(order, place)];
  }
  return Array.from({ length: count }, (_, pair) => [cycle(order, 2 * pair), cycle(order, 2 * pair + 1)]);
}
