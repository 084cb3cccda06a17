import { groupBy, present, sortedByKey } from '../core/collections.ts';
import type { Text } from '../core/figure.ts';
import { allocate, cents, type Money, sum } from '../core/money.ts';

/**
 * A cap on what a group of holdings counts for. Any two groups of one list of limits must be apart
 * or one inside the other: then the total does not depend on how a cut is shared, and never falls
 * when a holding grows.
 */
export interface Limit<Item> {
  readonly code: string;
  readonly label: Text;
  /** The item's issuer or issue, blank where the limit has one group, or nothing if it is outside the limit. */
  readonly groupOf: (item: Item) => string | undefined;
  /** Given any item of the group. Nothing is no cap. */
  readonly cap: (item: Item) => Money | undefined;
}

export interface Counted<Item> {
  readonly item: Item;
  readonly counted: Money;
  /** The limits that took part of its value. */
  readonly cuts: readonly { readonly label: Text; readonly amount: Money }[];
}

export interface LimitUse {
  readonly code: string;
  readonly label: Text;
  readonly group: string;
  /** What the group counted for after the narrower limits. */
  readonly held: Money;
  readonly cap: Money;
}

export interface Limited<Item> {
  readonly lines: readonly Counted<Item>[];
  readonly uses: readonly LimitUse[];
}

/** A limit on all the items that pass a test, together. */
export function limitOn<Item>(
  code: string,
  label: Text,
  covers: (item: Item) => boolean,
  cap: () => Money,
): Limit<Item> {
  return { code, label, groupOf: (item) => (covers(item) ? '' : undefined), cap };
}

/** Applies the limits in order, narrowest first. A group over its cap counts up to it, shared pro rata. */
export function withinLimits<Item extends { readonly value: Money }>(
  items: readonly Item[],
  limits: readonly Limit<Item>[],
): Limited<Item> {
  const lines = items.map((item, index) => {
    const cuts: { label: Text; amount: Money }[] = [];
    return { item, counted: item.value, cuts, id: String(index).padStart(9, '0') };
  });
  const uses: LimitUse[] = [];
  for (const { code, label, groupOf, cap: capOf } of limits) {
    const inside = lines.filter((line) => !line.item.value.isZero() && groupOf(line.item) !== undefined);
    for (const [group, members] of sortedByKey(groupBy(inside, (line) => groupOf(line.item) ?? ''))) {
      const exactCap = capOf(present(members[0], group).item);
      if (!exactCap) continue;
      const [held, cap] = [sum(members.map((line) => line.counted)), cents(exactCap)];
      uses.push({ code, label, group, held, cap });
      if (held.lte(cap)) continue;
      const shares = allocate(cap, new Map(members.map((line) => [line.id, line.counted])));
      for (const line of members) {
        const share = present(shares.get(line.id), line.id);
        if (share.lt(line.counted)) line.cuts.push({ label, amount: line.counted.minus(share) });
        line.counted = share;
      }
    }
  }
  return { lines, uses };
}
