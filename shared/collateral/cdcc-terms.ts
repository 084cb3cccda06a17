import { type Text, text } from '../core/figure.ts';
import { type Money, min, money } from '../core/money.ts';
import type { Rules } from '../rulebook/rulebook.ts';
import { type Asset, isBill } from './asset.ts';
import { type CdccMember, cdccRefusal, isCanadaDebt, type Province, provinceOf } from './cdcc-eligibility.ts';
import { cdccDebtHaircut } from './debt-haircuts.ts';
import type { CdccFund } from './funds.ts';
import { type Limit, limitOn } from './limits.ts';
import type { EligiblePledge, FundTerms } from './pledges.ts';

const PROVINCE_LIMITS: readonly (readonly [Province, string, Text])[] = [
  ['alberta', 'alberta', text('Limit on Alberta', "Limite de l'Alberta")],
  ['britishColumbia', 'british-columbia', text('Limit on British Columbia', 'Limite de la Colombie-Britannique')],
  ['manitoba', 'manitoba', text('Limit on Manitoba', 'Limite du Manitoba')],
  ['ontario', 'ontario', text('Limit on Ontario', "Limite de l'Ontario")],
  ['quebec', 'quebec', text('Limit on Quebec', 'Limite du Québec')],
];

/** The code of the cap that stands for the minimum in cash and Canada debt. */
export const MINIMUM_LIMIT = 'not-cash-or-canada';

export interface CdccSetting extends CdccMember {
  /** The eligible quantity of a share that all members together have pledged. */
  readonly pledgedByAll: (security: string) => Money;
}

/** CDCC Risk Manual §2.5.2.1. */
function issueLimit(rules: Rules): Limit<EligiblePledge> {
  return {
    code: 'issue',
    label: text('Limit on one issue', 'Limite par émission'),
    groupOf: ({ asset }) => (asset.kind === 'bond' && !isBill(asset.terms) ? asset.id : undefined),
    cap: ({ asset, appraisal }) => {
      const most = money(rules.get('cdccLimit.issue'));
      const outstanding = asset.kind === 'bond' ? asset.terms.outstanding : undefined;
      if (outstanding === undefined) return most;
      return min(most, money(outstanding).times(appraisal.rate).times(rules.get('cdccLimit.issueShare')));
    },
  };
}

function shareId({ asset }: EligiblePledge): string | undefined {
  return asset.kind === 'share' ? asset.id : undefined;
}

/** §2.5.3. Members share the limit by the quantities that they pledged. */
function freeFloatLimit({ pledgedByAll, rules }: CdccSetting): Limit<EligiblePledge> {
  return {
    code: 'free-float',
    label: text('Limit on free float', 'Limite du flottant'),
    groupOf: shareId,
    cap: ({ asset, quantity, appraisal }) => {
      if (asset.kind !== 'share' || asset.terms.free_float === undefined) return undefined;
      const allowed = money(asset.terms.free_float).times(rules.get('cdccLimit.freeFloat'));
      const pledged = pledgedByAll(asset.id);
      // No cap is shown under the limit, since it would tell a member what the others hold.
      return pledged.gt(allowed) ? quantity.times(allowed).div(pledged).times(appraisal.unitValue) : undefined;
    },
  };
}

/** §2.5.2.3, as shares of the margin requirement. */
function marginLimits(requirement: Money, rules: Rules): Limit<EligiblePledge>[] {
  const on = (code: string, label: Text, covers: (asset: Asset) => boolean, share: () => Money | number) =>
    limitOn<EligiblePledge>(
      code,
      label,
      ({ asset }) => covers(asset),
      () => requirement.times(share()),
    );
  return [
    {
      code: 'one-share',
      label: text('Limit on one share', 'Limite par action'),
      groupOf: shareId,
      cap: () => requirement.times(rules.get('cdccLimit.oneShare')),
    },
    ...PROVINCE_LIMITS.map(([province, code, label]) =>
      on(
        code,
        label,
        (asset) => provinceOf(asset) === province,
        () => rules.get(`cdccLimit.${province}`),
      ),
    ),
    on('shares', text('Limit on shares', 'Limite des actions'), isShare, () => rules.get('cdccLimit.shares')),
    on('provincial', text('Limit on provincial debt', 'Limite de la dette provinciale'), isProvincial, () =>
      rules.get('cdccLimit.provincial'),
    ),
    on('us-treasury', text('Limit on US Treasuries', 'Limite des titres du Trésor américain'), isUsTreasury, () =>
      rules.get('cdccLimit.usTreasury'),
    ),
    on(
      MINIMUM_LIMIT,
      text('Limit on all but cash and Canada debt', 'Limite hors espèces et dette du Canada'),
      (asset) => asset.kind !== 'cash' && !isCanadaDebt(asset),
      () => money(1).minus(rules.get('cdccLimit.minCashAndCanada')),
    ),
  ];
}

function isShare(asset: Asset): boolean {
  return asset.kind === 'share';
}

function isProvincial(asset: Asset): boolean {
  return provinceOf(asset) !== undefined;
}

function isUsTreasury(asset: Asset): boolean {
  return asset.kind === 'bond' && asset.terms.class === 'us-treasury';
}

/** §2.2–2.6. The Clearing Fund's bills and the Variation Margin Account are outside every limit. */
export function cdccTerms(fund: CdccFund, setting: CdccSetting): FundTerms {
  const { rules } = setting;
  return {
    rule: 'CDCC Risk Manual §2',
    refusal: (asset) => cdccRefusal(asset, fund, setting),
    haircut: (asset) => {
      if (asset.kind === 'cash') return 0;
      return asset.kind === 'bond' ? cdccDebtHaircut(asset.terms, rules) : rules.get('cdccHaircut.shares');
    },
    limits: (_eligible, requirement) =>
      fund === 'cdcc-margin' ? [issueLimit(rules), freeFloatLimit(setting), ...marginLimits(requirement, rules)] : [],
  };
}
