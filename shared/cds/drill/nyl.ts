import { type Money, money, ZERO } from '../../core/money.ts';
import type { Rules } from '../../rulebook/rulebook.ts';
import { creditRing, HOUSE, runWaterfall, type Stakes, stakeOf, type Waterfall, without } from './waterfall.ts';

export type NylLayer =
  | 'link_fund'
  | 'usd_line'
  | 'survivors_link_fund'
  | 'usd_credits'
  | 'survivors_credits'
  | 'cad_credits'
  | 'credit_ring';

/** All in USD. */
export interface NylDefault {
  readonly defaulter: string;
  /** Each member's two components of the CDS Participant Fund for New York Link. */
  readonly fund: Stakes;
  readonly usdCredits: Stakes;
  /** The value of the defaulter's CAD credits. */
  readonly cadCredits: Money;
}

/** CDS Risk Procedures §7.19, then the link's credit ring of §2.2. */
export function nylWaterfall(obligation: Money, failure: NylDefault, rules: Rules): Waterfall<NylLayer> {
  const { defaulter, fund, usdCredits, cadCredits } = failure;
  return runWaterfall<NylLayer>(obligation, [
    { name: 'link_fund', stakes: stakeOf(defaulter, fund.get(defaulter) ?? ZERO) },
    { name: 'usd_line', stakes: stakeOf(HOUSE, money(rules.get('drill.usdLine'))) },
    { name: 'survivors_link_fund', stakes: without(fund, defaulter) },
    { name: 'usd_credits', stakes: stakeOf(defaulter, usdCredits.get(defaulter) ?? ZERO) },
    { name: 'survivors_credits', stakes: without(usdCredits, defaulter) },
    { name: 'cad_credits', stakes: stakeOf(defaulter, cadCredits) },
    creditRing('credit_ring', without(fund, defaulter)),
  ]);
}
