import { present } from '../../core/collections.ts';
import { allocate, cents, type Money, min, money, sum } from '../../core/money.ts';
import type { Notch } from '../../rulebook/parameters/pools.ts';
import type { Rules } from '../../rulebook/rulebook.ts';
import { capOf, type Elector } from './caps.ts';
import { BANDS, ratingBy, reaches } from './ratings.ts';

export interface Extender extends Elector {
  readonly equity: Money;
  /** Its average maximum exposure point on the record date. */
  readonly mepAverage: Money;
  readonly ratings: readonly Notch[];
  /** The extenders' committee lets it carry on below the last band. */
  readonly waiver: boolean;
}

export interface Discount {
  readonly rating: Notch | undefined;
  readonly discount: number;
  /** The share of its cap that the extender pledges on top of its contribution. */
  readonly collateral: number;
}

export interface ExtenderTerms extends Discount {
  readonly share: Money;
  readonly contribution: Money;
  readonly formulaAmount: Money;
  readonly cap: Money;
  readonly extraCollateral: Money;
}

/** CDS Risk Procedures §10.4. One agency is enough to put an extender below the last band. */
export function extenderDiscount({ ratings, waiver }: Pick<Extender, 'ratings' | 'waiver'>, rules: Rules): Discount {
  const lowest = ratingBy(ratings, 1);
  const isBelow = !reaches(lowest, rules.get('extenders.band5Floor'));
  if (isBelow && !waiver) return { rating: lowest, discount: 0, collateral: 0 };
  const rating = isBelow ? lowest : ratingBy(ratings, rules.get('extenders.agencies'));
  const band = BANDS.find((each) => reaches(rating, rules.get(`extenders.band${each}Floor`))) ?? 5;
  if (band === 4 || band === 5) {
    return {
      rating,
      discount: rules.get('extenders.band3Discount'),
      collateral: rules.get(`extenders.band${band}Collateral`),
    };
  }
  return { rating, discount: rules.get(`extenders.band${band}Discount`), collateral: 0 };
}

/** §10.2 and §10.3. At least one extender must have an exposure. */
export function extendersPool(extenders: readonly Extender[], rules: Rules): Map<string, ExtenderTerms> {
  const exposures = new Map(extenders.map(({ participant, mepAverage }) => [participant, mepAverage]));
  const contributions = allocate(money(rules.get('extenders.basicPool')), exposures);
  const allExposures = sum(exposures.values());
  return new Map(
    extenders.map((extender) => {
      const discount = extenderDiscount(extender, rules);
      const formulaAmount = cents(
        extender.equity.times(discount.discount).times(rules.get('extenders.capitalMultiple')),
      );
      const cap = capOf(min(extender.elected, formulaAmount), extender);
      const terms = {
        ...discount,
        share: extender.mepAverage.div(allExposures),
        contribution: present(contributions.get(extender.participant), 'a contribution'),
        formulaAmount,
        cap,
        extraCollateral: cents(cap.times(discount.collateral)),
      };
      return [extender.participant, terms];
    }),
  );
}
