import type { CnsPositions } from '../../book/tables/cns.ts';
import { sortedByKey } from '../../core/collections.ts';
import { cell, concerning, error, type Fault } from '../../core/fault.ts';
import type { RiskModel } from './risk-model.ts';

/**
 * Hands each security's faults to the participants who hold it. A row in a security that cannot be
 * margined is an error of its own, so that the participant can find it.
 */
export function holderFaults(
  rows: CnsPositions,
  model: RiskModel,
  bySecurity: ReadonlyMap<string, readonly Fault[]>,
): Fault[] {
  const faults: Fault[] = [];
  for (const row of rows.where('security', (id) => !model.securities.has(id)).rows()) {
    const own = bySecurity.get(row.security);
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
  const faulted = rows.where('security', (id) => bySecurity.has(id));
  for (const [security, held] of sortedByKey(faulted.splitBy('security'))) {
    const participants = held.coded('participant').values;
    for (const fault of bySecurity.get(security) ?? []) {
      const key = JSON.stringify(fault);
      const reached = shared.get(key) ?? { fault, participants: new Set() };
      for (const participant of participants) reached.participants.add(participant);
      shared.set(key, reached);
    }
  }
  return [...[...shared.values()].map(({ fault, participants }) => concerning(fault, participants)), ...faults];
}
