import { groupBy } from '../core/collections.ts';
import { cell, type Fault, warning } from '../core/fault.ts';
import { firstUnknown, idsIn } from './cross-checks.ts';
import { folded } from './file/names.ts';
import type { Market } from './market/market.ts';
import type { Participants } from './participants.ts';
import type { LoadedOf } from './schema.ts';
import type { SCENARIOS, SECURITIES } from './tables/reference.ts';

interface Linked {
  readonly participants: Participants;
  readonly securities: LoadedOf<typeof SECURITIES>;
  readonly scenarios: LoadedOf<typeof SCENARIOS> | undefined;
  readonly market: Pick<Market, 'prices'>;
}

function unmatched(cause: string): (where: Partial<Fault>) => Fault {
  return (where) => warning('unmatched-name', cause, where);
}

function familyWarnings({ participants, securities }: Linked): Fault[] {
  const firsts = new Map([...participants.byId.values()].reverse().map((each) => [each.family, each]));
  const twins = [...groupBy([...firsts.values()], ({ family }) => folded(family)).values()]
    .filter((alike) => alike.length > 1 && alike.some(({ id, family }) => id !== family))
    .flat();
  // The family of a rejected participant is not known, and that is an error already.
  const isComplete = participants.faults.every(({ severity }) => severity !== 'error');
  const strangers = isComplete ? firstUnknown(securities, 'issuer_family', (family) => firsts.has(family)) : [];
  return [
    ...twins
      .map((each) => cell(each, 'family'))
      .map(unmatched('another family is spelt almost alike, and the two are not treated as affiliates')),
    ...strangers.map(unmatched("is no participant's family, so nobody is charged wrong-way margin on it")),
  ];
}

/** A name that matches nothing is not an error, yet a slip in one would lower a figure without a trace. */
export function unmatchedNames(tables: Linked): Fault[] {
  const { securities, scenarios, market } = tables;
  const [listed, sectors] = [idsIn(securities, 'security'), idsIn(securities, 'sector')];
  const isSecurity = (id: string): boolean => listed.has(id) || market.prices(id) !== undefined;
  const isTarget = (target: string): boolean => {
    if (target.startsWith('sector:')) return sectors.has(target.slice('sector:'.length));
    return /^(\*|class:(equity|index|rate|bond|currency))$/.test(target) || isSecurity(target);
  };
  const priceRows = scenarios?.with(scenarios.columns.where('kind', (kind) => kind === 'price'));
  return [
    ...familyWarnings(tables),
    ...firstUnknown(securities, 'proxy', isSecurity).map(unmatched('is not a known security, so it lends no history')),
    ...(priceRows ? firstUnknown(priceRows, 'target', isTarget) : []).map(
      unmatched('is no known security, sector or class, so this row moves nothing'),
    ),
  ];
}
