import { parseTable } from '../book/book.ts';
import { CNS_POSITIONS } from '../book/tables/cns.ts';
import { decodeRiskModel, isCnsParameterFile } from '../cds/cns/parameter-file.ts';
import { error, Refusal } from '../core/fault.ts';
import type { ParticipantOutcome } from '../core/outcome.ts';
import { recomputeCns } from './cns-recompute.ts';
import type { NamedFile } from './what-if.ts';

/** A participant's margin from a published risk parameter file and its own files, with no book or store. */
export async function recompute(parameters: NamedFile, own: readonly NamedFile[]): Promise<ParticipantOutcome[]> {
  if (!isCnsParameterFile(parameters.bytes)) {
    throw new Refusal([
      error('bad-parameter-file', 'is not a risk parameter file of cover1', { file: parameters.path }),
    ]);
  }
  const tables = await Promise.all(own.map(({ path, bytes }) => parseTable(CNS_POSITIONS, path, bytes)));
  const table = {
    file: '',
    rows: tables.flatMap((each) => each.rows),
    rejected: tables.flatMap((each) => each.rejected),
    warnings: [],
  };
  return recomputeCns(decodeRiskModel(parameters.path, parameters.bytes), table);
}
