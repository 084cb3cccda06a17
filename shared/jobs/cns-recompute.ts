import { allRows } from '../book/participants.ts';
import type { LoadedOf } from '../book/schema.ts';
import type { CNS_POSITIONS } from '../book/tables/cns.ts';
import { holderFaults } from '../cds/cns/holders.ts';
import { ledgersOf } from '../cds/cns/ledgers.ts';
import { marginsOf } from '../cds/cns/margin.ts';
import type { PublishedModel } from '../cds/cns/parameter-file.ts';
import { groupBy, sortedByKey } from '../core/collections.ts';
import { Refusal } from '../core/fault.ts';
import type { ParticipantOutcome } from '../core/outcome.ts';

/** Margin from a published parameter file and positions alone, by the code of the run itself. */
export function recomputeCns(model: PublishedModel, positions: LoadedOf<typeof CNS_POSITIONS>): ParticipantOutcome[] {
  const rows = allRows(positions);
  const faults = holderFaults(rows, model, new Map());
  if (faults.length > 0)
    throw new Refusal(faults.map((fault) => ({ ...fault, cause: `has no risk parameters for ${model.date}` })));
  const books = sortedByKey(groupBy(rows, (row) => row.participant)).map(
    ([id, own]) => [id, ledgersOf(own, model.families.get(id) ?? id, model)] as const,
  );
  return [...marginsOf(new Map(books), model, model.quotes, 0)].map(([participant, { figures }]) => ({
    participant,
    figures,
  }));
}
