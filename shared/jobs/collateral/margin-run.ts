import type { TableSchema } from '../../book/schema.ts';
import { error, type Fault, MissingInput } from '../../core/fault.ts';
import { runId, type Slot } from '../../core/run.ts';
import type { ParticipantResult } from '../../store/records.ts';
import type { BookInputs, Inputs, StoredRun } from '../job.ts';

export const MARGIN_JOB = 'cdcc-margin';

export interface MarginRun {
  readonly run: StoredRun;
  readonly members: readonly ParticipantResult[];
  /** Errors for the members whom that run withheld, and its warning if no pledge could be read. */
  readonly faults: readonly Fault[];
}

/** Whether the book has a daily table on the run's date, without reading it. */
export async function hasTable(book: BookInputs, schema: TableSchema, slot?: Slot): Promise<boolean> {
  return (await book.daysWith(schema, book.date, book.date)).some((day) => day.slot === slot);
}

/** The stored CDCC margin run of the same date that a report is drawn from. */
export async function marginRun(inputs: Inputs, slot: Slot): Promise<MarginRun> {
  const id = runId({ job: MARGIN_JOB, date: inputs.date, slot });
  const [run] = await inputs.past({ job: MARGIN_JOB, from: inputs.date, to: inputs.date, slot });
  if (!run) throw new MissingInput([error('missing-run', `the store has no ${id}: run that first`)]);
  const result = await run.result();
  const unreadable = result.faults.filter((fault) => fault.code === 'pledges-unreadable');
  const known = result.participants.filter((member) => member.known);
  const faults = known
    .filter((member) => member.withheld)
    .map(({ participant }) =>
      error('margin-withheld', `its figures were withheld in ${id}`, {
        causeFr: `ses chiffres ont été retenus dans ${id}`,
        participants: [participant],
      }),
    );
  return { run, members: known.filter((member) => !member.withheld), faults: [...faults, ...unreadable] };
}
