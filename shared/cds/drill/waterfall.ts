import { allocate, cents, type Money, min, money, sum, ZERO } from '../../core/money.ts';

/** The payer of the layers that are the clearing house's own. No participant has a blank id. */
export const HOUSE = '';

export type Stakes = ReadonlyMap<string, Money>;

export interface Layer<Name extends string = string> {
  readonly name: Name;
  /** What each payer has in the layer. In a credit ring these are only weights. */
  readonly stakes: Stakes;
  /** A credit ring, or a guarantor: it pays whatever reaches it. */
  readonly unlimited?: boolean;
}

export interface UsedLayer<Name extends string = string> {
  readonly name: Name;
  /** Undefined where there is no limit. */
  readonly size: Money | undefined;
  readonly used: Money;
  readonly paid: Stakes;
}

export interface Waterfall<Name extends string = string> {
  readonly amount: Money;
  /** What they used adds up to `amount`, less `uncovered`. */
  readonly layers: readonly UsedLayer<Name>[];
  readonly uncovered: Money;
}

export function stakeOf(payer: string, amount: Money): Stakes {
  return new Map([[payer, cents(amount)]]);
}

export function without(stakes: Stakes, payer: string): Stakes {
  return new Map([...stakes].filter(([id]) => id !== payer));
}

/** A ring whose members have no weight at all shares equally. */
export function creditRing<Name extends string>(name: Name, weights: Stakes): Layer<Name> {
  const equal = sum(weights.values()).isZero();
  return { name, unlimited: true, stakes: equal ? new Map([...weights.keys()].map((id) => [id, money(1)])) : weights };
}

/** Each layer is used up before the next is touched, and its payers share its part pro rata. */
export function runWaterfall<Name extends string>(amount: Money, layers: readonly Layer<Name>[]): Waterfall<Name> {
  let left = cents(amount);
  const usedLayers = layers.map(({ name, stakes, unlimited }): UsedLayer<Name> => {
    const size = unlimited && stakes.size > 0 ? undefined : sum(stakes.values());
    const used = min(left, size ?? left);
    left = left.minus(used);
    return { name, size, used, paid: allocate(used, stakes) };
  });
  return { amount: cents(amount), layers: usedLayers, uncovered: left };
}

/** What is still in a limited layer. */
export function unusedIn<Name extends string>({ layers }: Waterfall<Name>, name: NoInfer<Name>): Money {
  const layer = layers.find((each) => each.name === name);
  return layer?.size?.minus(layer.used) ?? ZERO;
}
