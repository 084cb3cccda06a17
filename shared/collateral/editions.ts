import type { Market } from '../book/market/market.ts';
import type { Bond } from '../book/tables/reference.ts';
import type { Rules } from '../rulebook/rulebook.ts';
import { debtHaircut } from './debt-haircuts.ts';
import { debtHaircut2014, equityHaircuts2014 } from './edition-2014.ts';
import { type EquityHaircuts, equityHaircuts } from './equity-haircuts.ts';

export interface HaircutMethods {
  readonly debt: (bond: Bond, rules: Rules) => number;
  readonly equities: (market: Market, rules: Rules) => EquityHaircuts;
}

const EDITIONS = {
  '2021': { debt: debtHaircut, equities: equityHaircuts },
  '2014': { debt: debtHaircut2014, equities: equityHaircuts2014 },
} as const;

export function haircutMethods(rules: Rules): HaircutMethods {
  return EDITIONS[rules.get('cds.edition')];
}
