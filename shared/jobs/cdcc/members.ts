import { placesByValue, placesInOrder } from '../../book/columnar.ts';
import {
  familyOf,
  membersOf,
  type Participant,
  type Participants,
  rejectedByParticipant,
  unknownParticipant,
} from '../../book/participants.ts';
import type { Column, Loaded, Row } from '../../book/schema.ts';
import type { Service } from '../../book/tables/reference.ts';
import { doubt } from '../../cdcc/faults.ts';
import type { MemberRows } from '../../cdcc/member.ts';
import { compareText } from '../../core/collections.ts';
import { cell, concerning, type Fault, type Place, warning, withheldBy } from '../../core/fault.ts';
import type { MemberTables } from './reading.ts';

export const CDCC_SERVICES: readonly Service[] = ['options', 'futures', 'otci', 'fixed-income'];

type Owned = Place & { readonly participant: string };

export interface Membership {
  /** In id order. With a focus, only that member's family. Rows are made when asked for, and not kept. */
  readonly members: readonly { readonly member: Participant; rows(): MemberRows }[];
  /** Of the participants table and of the rows that name a member. */
  readonly faults: readonly Fault[];
}

function outsiderFaults(row: Owned, participants: Participants): Fault[] {
  const where = cell(row, 'participant');
  if (withheldBy(participants.faults).has(row.participant)) return [];
  if (!participants.byId.has(row.participant)) return [unknownParticipant(row, participants)];
  const fault = doubt(
    'not-a-member',
    'has rows, which are margined, but is not listed for any CDCC service',
    'a des lignes, qui sont prises en compte, sans être inscrit à un service de la CDCC',
    where,
  );
  return [concerning(fault, [row.participant])];
}

function capitalWarnings({ id, limited, capital, file, line }: Participant): Fault[] {
  const cause = `${id} has no capital, so it is charged no capital margin`;
  return limited || capital ? [] : [warning('no-capital', cause, { file, line, column: 'capital', value: '' })];
}

/** Those listed for a CDCC service, and anyone else who has rows: a wrong listing must not leave a position unmargined. */
export function membershipOf(participants: Participants, tables: MemberTables, focus: string | undefined): Membership {
  const isWanted = (id: string): boolean =>
    focus === undefined || familyOf(id, participants) === familyOf(focus, participants);
  const firstRows = new Map<string, () => Owned>();
  const byMember = <Shape extends { participant: Column<string> }>(
    table: Loaded<Shape> | undefined,
    order?: Uint32Array,
  ): ((id: string) => Row<Shape>[]) => {
    if (!table) return () => [];
    const { columns } = table as Loaded<{ participant: Column<string> }>;
    const places = placesByValue(columns.coded('participant'), order);
    for (const id of places.keys())
      if (!firstRows.has(id)) firstRows.set(id, () => columns.firstWith('participant', id));
    return (id) => table.columns.rows(places.get(id) ?? new Uint32Array(0));
  };
  const [positions, unsettled, trades] = [
    // In the order that an account wants, which is much quicker to find by column.
    byMember(tables.positions, placesInOrder(tables.positions.columns.coded('contract'))),
    byMember(tables.unsettled),
    byMember(tables.trades),
  ];
  const [premiums, received, other] = [byMember(tables.premiums), byMember(tables.received), byMember(tables.other)];

  const rowsOf = (id: string): MemberRows => ({
    positions: positions(id),
    unsettled: unsettled(id),
    trades: trades(id),
    premiums: premiums(id).map(({ amount }) => amount),
    received: received(id),
    other: other(id),
  });

  const listed = new Set(membersOf(participants, ...CDCC_SERVICES).map(({ id }) => id));
  const members = [...participants.byId.values()].filter(
    ({ id }) => isWanted(id) && (listed.has(id) || firstRows.has(id)),
  );
  const outsiders = [...firstRows]
    .filter(([id]) => isWanted(id) && !listed.has(id))
    .sort(([a], [b]) => compareText(a, b));
  const loaded = [tables.positions, tables.unsettled, tables.trades, tables.premiums, tables.received, tables.other];
  return {
    members: members.map((member) => ({ member, rows: () => rowsOf(member.id) })),
    faults: [
      ...participants.faults,
      ...loaded.flatMap((table) => (table ? [...rejectedByParticipant(table), ...table.warnings] : [])),
      ...outsiders.flatMap(([, first]) => outsiderFaults(first(), participants)),
      ...members.flatMap(capitalWarnings),
    ],
  };
}
