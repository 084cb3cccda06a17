import { cents, type Money, min } from '../../core/money.ts';
import type { Rules } from '../../rulebook/rulebook.ts';

/** What a member has asked for, and any ceiling that CDS has put on its cap. */
export interface Elector {
  readonly participant: string;
  readonly elected: Money;
  readonly capLimit?: Money | undefined;
}

export function capOf(amount: Money, { capLimit }: Pick<Elector, 'capLimit'>): Money {
  return cents(min(amount, capLimit ?? amount));
}

/** CDS Risk Procedures §5.2 and §10.3: the part of a cap, in CAD, that is held in USD instead. */
export function convertedCap(cap: Money, asked: Money, rules: Rules): Money {
  return min(cents(asked), cents(cap.times(rules.get('pools.conversionLimit'))));
}
