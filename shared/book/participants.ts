import { compareText } from '../core/collections.ts';
import { cell, concerning, error, type Fault, type Place, Refusal } from '../core/fault.ts';
import type { Language } from '../core/figure.ts';
import type { Money } from '../core/money.ts';
import { folded } from './file/names.ts';
import type { Column, Loaded, LoadedOf, Row } from './schema.ts';
import { type PARTICIPANTS, SERVICES, type Service } from './tables/reference.ts';

export interface Participant extends Place {
  readonly id: string;
  readonly name: string;
  /** Its own id, where it has no affiliates. */
  readonly family: string;
  readonly services: ReadonlySet<Service>;
  readonly limited: boolean;
  readonly capital: Money | undefined;
  readonly language: Language;
}

export interface Participants {
  /** Those whose row is sound, in id order. */
  readonly byId: ReadonlyMap<string, Participant>;
  /** Errors that withhold the others. */
  readonly faults: readonly Fault[];
}

/**
 * The errors of a table's rejected rows, each withholding the row's participant. A row that names
 * nobody could be anybody's, so no figure is safe and the run is refused.
 */
export function rejectedByParticipant(table: Loaded<{ participant: Column<string> }>): Fault[] {
  const faults = table.rejected.flatMap(({ cells, faults }) =>
    cells.participant ? faults.map((fault) => concerning(fault, [cells.participant ?? ''])) : faults,
  );
  if (table.rejected.some(({ cells }) => !cells.participant)) throw new Refusal(faults);
  return faults;
}

/** The rows of a table in which one bad row leaves no figure safe. */
export function allRows<Shape extends Record<string, Column>>(table: Loaded<Shape> | undefined): readonly Row<Shape>[] {
  if (table?.rejected.length) throw new Refusal(table.rejected.flatMap((row) => row.faults));
  return table?.rows ?? [];
}

function isService(word: string): word is Service {
  return SERVICES.some((service) => service === word);
}

export function participantsOf(table: LoadedOf<typeof PARTICIPANTS>): Participants {
  const faults = [...table.warnings, ...rejectedByParticipant(table)];
  const byId = new Map<string, Participant>();
  for (const row of table.rows.toSorted((a, b) => compareText(a.participant, b.participant))) {
    const { participant: id, name, limited, capital, file, line } = row;
    const services = row.services
      .toLowerCase()
      .split(/[\s,;]+/)
      .filter(Boolean);
    if (services.every(isService)) {
      const [family, language] = [row.family ?? id, row.language ?? 'en'];
      byId.set(id, { id, name, family, services: new Set(services), limited, capital, language, file, line });
    } else {
      const cause = `a service must be one of ${SERVICES.join(', ')}`;
      faults.push(error('unknown-service', cause, { ...cell(row, 'services'), participants: [id] }));
    }
  }
  return { byId, faults };
}

/** A row of `p01` is most likely P01's, whose figures would be too low without it, so both are withheld. */
export function unknownParticipant(row: Place & { readonly participant: string }, { byId }: Participants): Fault {
  const meant = folded(row.participant);
  const alike = [...byId.keys()].filter((id) => folded(id) === meant);
  return error('unknown-participant', 'is not in the participants table', {
    ...cell(row, 'participant'),
    causeFr: 'ne figure pas dans la table des adhérents',
    participants: [row.participant, ...alike],
  });
}

export function membersOf(participants: Participants, ...services: readonly Service[]): Participant[] {
  return [...participants.byId.values()].filter((each) => services.some((service) => each.services.has(service)));
}

/** An id that the table does not have stands alone. */
export function familyOf(id: string, { byId }: Participants): string {
  return byId.get(id)?.family ?? id;
}
