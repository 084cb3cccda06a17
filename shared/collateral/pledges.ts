import { compareText } from '../core/collections.ts';
import type { IsoDate } from '../core/dates.ts';
import { type Currency, cents, type Money, sum } from '../core/money.ts';
import { type Asset, hasMatured, isReason, MATURED, type Reason } from './asset.ts';
import { type Counted, type Limit, type LimitUse, withinLimits } from './limits.ts';
import { type Appraisal, appraise, type Prices } from './prices.ts';

/** All that a participant has pledged of one asset to one fund. */
export interface PledgedAsset {
  readonly id: string;
  /** Or why it is not known. */
  readonly asset: Asset | Reason;
  readonly quantity: Money;
}

export interface EligiblePledge extends PledgedAsset {
  readonly asset: Asset;
  readonly appraisal: Appraisal;
  /** After haircuts, before limits. */
  readonly value: Money;
}

/** What one fund takes from one participant, and on what terms. */
export interface FundTerms {
  readonly rule: string;
  readonly refusal: (asset: Asset) => Reason | undefined;
  readonly haircut: (asset: Asset) => number;
  readonly limits: (eligibleValue: Money, requirement: Money) => Limit<EligiblePledge>[];
}

export interface Requirement {
  readonly amount: Money;
  readonly currency: Currency;
  readonly date: IsoDate;
}

export interface Valuation {
  readonly value: Money;
  readonly counted: readonly Counted<EligiblePledge>[];
  readonly refused: readonly (PledgedAsset & { readonly reason: Reason })[];
  readonly limits: readonly LimitUse[];
}

function eligible(pledge: PledgedAsset, terms: FundTerms, owed: Requirement, prices: Prices): EligiblePledge | Reason {
  const { asset } = pledge;
  if (isReason(asset)) return asset;
  const refusal = asset.kind === 'bond' && hasMatured(asset.terms, owed.date) ? MATURED : terms.refusal(asset);
  const appraisal = refusal ?? appraise(asset, terms.haircut(asset), owed.currency, prices);
  if (isReason(appraisal)) return appraisal;
  return { ...pledge, asset, appraisal, value: cents(pledge.quantity.times(appraisal.unitValue).toDecimalPlaces(6)) };
}

/** Eligibility, then haircuts, then limits. */
export function valuePledges(
  pledges: readonly PledgedAsset[],
  terms: FundTerms,
  requirement: Requirement,
  prices: Prices,
): Valuation {
  const accepted: EligiblePledge[] = [];
  const refused: (PledgedAsset & { reason: Reason })[] = [];
  for (const pledge of pledges.toSorted((a, b) => compareText(a.id, b.id))) {
    const verdict = eligible(pledge, terms, requirement, prices);
    if (isReason(verdict)) refused.push({ ...pledge, reason: verdict });
    else accepted.push(verdict);
  }
  const eligibleValue = sum(accepted.map((pledge) => pledge.value));
  const { lines, uses } = withinLimits(accepted, terms.limits(eligibleValue, requirement.amount));
  return { value: sum(lines.map((line) => line.counted)), counted: lines, refused, limits: uses };
}
