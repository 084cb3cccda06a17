import { cell, error, type Fault, type Place, warning } from '../core/fault.ts';
import type { Columns, Loaded } from './schema.ts';

export type AnyTable = Loaded<Columns>;

/** The ids in a column, those of rejected rows too. */
export function idsIn(table: AnyTable | undefined, column: string): Set<string> {
  const ids = new Set<unknown>();
  for (const row of table?.rows ?? []) ids.add(row[column]);
  for (const { cells } of table?.rejected ?? []) ids.add(cells[column]);
  return new Set([...ids].filter((id) => typeof id === 'string'));
}

/** The first row for each id in a column that is not known. */
export function firstUnknown(table: AnyTable, column: string, isKnown: (id: string) => boolean): Partial<Fault>[] {
  const firsts = new Map<string, Place & Record<string, unknown>>();
  for (const row of table.rows) {
    const id = row[column];
    if (typeof id === 'string' && !firsts.has(id)) firsts.set(id, row);
  }
  return [...firsts].filter(([id]) => !isKnown(id)).map(([, row]) => cell(row, column));
}

export function unknownIds(table: AnyTable, column: string, known: ReadonlySet<string>, listedIn: string): Fault[] {
  return firstUnknown(table, column, (id) => known.has(id)).map((where) =>
    error(`unknown-${column}`, `is not in the ${listedIn} table`, where),
  );
}

/** Participants with positions in the table before, and none now. */
export function vanishedParticipants(before: AnyTable, now: AnyTable): Fault[] {
  const present = idsIn(now, 'participant');
  return [...idsIn(before, 'participant')]
    .filter((id) => !present.has(id))
    .sort()
    .map((value) => {
      const cause = `has vanished: it has rows in ${before.file} and none here`;
      return warning('participant-vanished', cause, { file: now.file, column: 'participant', value });
    });
}
