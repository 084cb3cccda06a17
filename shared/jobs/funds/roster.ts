import { membersOf } from '../../book/participants.ts';
import { PARTICIPANTS, SERVICES, type Service } from '../../book/tables/reference.ts';
import { compareText } from '../../core/collections.ts';
import type { Fault } from '../../core/fault.ts';
import type { BookInputs } from '../job.ts';

export interface Member {
  readonly id: string;
  readonly family: string;
  readonly services: ReadonlySet<Service>;
  readonly limited: boolean;
}

export interface Roster {
  /** The members of the fund's services, in id order. */
  readonly members: readonly Member[];
  /** Anyone the participants table has now. */
  readonly byId: ReadonlyMap<string, Member>;
  /** A past participant is a family of its own. */
  readonly familyOf: (participant: string) => string;
  readonly faults: readonly Fault[];
}

function servicesIn(words = ''): Set<Service> {
  const given = words.toLowerCase().split(/[\s,;]+/);
  return new Set(SERVICES.filter((service) => given.includes(service)));
}

/**
 * A participant whose row is faulty is withheld, but keeps its place as far as the row can be read:
 * otherwise its family's loss would shrink, and its share would be called from the others.
 */
export async function rosterOf(book: BookInputs, ...services: readonly Service[]): Promise<Roster> {
  const { byId: sound, faults } = await book.participants();
  const { rows, rejected } = await book.table(PARTICIPANTS);
  const doubtful = [
    ...rows,
    ...rejected.map(({ cells }) => ({ ...cells, limited: /^(y|o|t|1)/i.test(cells.limited ?? '') })),
  ].map(({ participant: id = '', family, services, limited }): [string, Member] => [
    id,
    { id, family: family || id, services: servicesIn(services), limited },
  ]);
  const byId = new Map<string, Member>([...doubtful, ...sound]);
  const members = [...byId.values()]
    .filter((member) => services.some((service) => member.services.has(service)))
    .sort((a, b) => compareText(a.id, b.id));
  return { members, byId, familyOf: (participant) => byId.get(participant)?.family ?? participant, faults };
}

export function hasMembers(...services: readonly Service[]): (book: BookInputs) => Promise<boolean> {
  return async (book) => membersOf(await book.participants(), ...services).length > 0;
}
