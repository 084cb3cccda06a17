import type { CnsPosition } from '../../book/tables/cns.ts';
import { sortedByKey } from '../../core/collections.ts';
import { cell, concerning, error, type Fault } from '../../core/fault.ts';
import type { RiskModel } from './risk-model.ts';

/**
 * Hands each security's faults to the participants who hold it. A row in a security that cannot be
 * margined is an error of its own, so that the participant can find it.
 */
export function holderFaults(
  rows: Iterable<CnsPosition>,
  model: RiskModel,
  bySecurity: ReadonlyMap<string, readonly Fault[]>,
): Fault[] {
  const faults: Fault[] = [];
  const holders = new Map<string, Set<string>>();
  for (const row of rows) {
    const own = bySecurity.get(row.security);
    if (own) holders.set(row.security, (holders.get(row.security) ?? new Set<string>()).add(row.participant));
    if (model.securities.has(row.security)) continue;
    const where = { ...cell(row, 'security'), participants: [row.participant] };
    faults.push(
      own?.some((fault) => fault.severity === 'error')
        ? error('unpriced-security', 'cannot be margined, for want of a sound price or securities row', {
            ...where,
            causeFr: "ne peut pas être évalué, faute d'un cours ou d'une fiche de titre valide",
          })
        : error('unknown-security', 'is not in the securities table', {
            ...where,
            causeFr: 'ne figure pas dans la table des titres',
          }),
    );
  }

  // One fault, such as an old FX rate, can reach a participant through many securities.
  const shared = new Map<string, { fault: Fault; participants: Set<string> }>();
  for (const [security, participants] of sortedByKey(holders)) {
    for (const fault of bySecurity.get(security) ?? []) {
      const key = JSON.stringify(fault);
      shared.set(key, { fault, participants: new Set([...(shared.get(key)?.participants ?? []), ...participants]) });
    }
  }
  return [...[...shared.values()].map(({ fault, participants }) => concerning(fault, participants)), ...faults];
}
