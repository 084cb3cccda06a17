import pMap from 'p-map';
import { dayKey, runId } from '../core/run.ts';
import { renderStatement } from '../statements/statement.ts';
import { decodeRecord, summaryOf } from '../store/blobs.ts';
import {
  blobKey,
  fileKey,
  latestPublicKey,
  latestStatementKey,
  type StatementFormat,
  statementKey,
} from '../store/keys.ts';
import {
  type ParticipantResult,
  type RequirementRow,
  type Result,
  type Revision,
  STORE_FORMAT,
  type Summary,
} from '../store/records.ts';
import type { Objects } from '../store/store.ts';
import type { Context, PublishedStatement } from './context.ts';
import { jobNamed } from './table.ts';

export const STATEMENT_FORMATS: readonly StatementFormat[] = ['json', 'csv', 'html'];

const PARALLEL_PARTICIPANTS = 8;

interface Pointer extends Pick<Revision, 'format' | 'job' | 'date' | 'slot' | 'revision'> {
  readonly keys: readonly string[];
}

/** Never moves backwards, whatever order runs and their retries finish in. */
function pointAt(
  objects: Objects,
  key: string,
  { job, date, slot, revision }: Revision,
  keys: readonly string[],
): Promise<void> {
  const pointer: Pointer = { format: STORE_FORMAT, job, date, slot, revision, keys };
  return objects.update(key, (bytes) => {
    const now = bytes && decodeRecord<Pointer>(key, bytes);
    const isNewer = !now || (dayKey(now) === dayKey(pointer) ? now.revision < revision : dayKey(now) < dayKey(pointer));
    return isNewer ? JSON.stringify(pointer) : undefined;
  });
}

export function recipientsOf(result: Result): ParticipantResult[] {
  return jobNamed(result.job).internal ? [] : result.participants.filter((each) => each.known);
}

async function publishStatement(
  objects: Objects,
  revision: Revision,
  result: Result,
  own: ParticipantResult,
): Promise<PublishedStatement> {
  const { participant, withheld } = own;
  const rendered = renderStatement(result, revision, own);
  const keys = STATEMENT_FORMATS.map((format) => statementKey(participant, revision, format));
  await Promise.all(
    STATEMENT_FORMATS.map((format) => objects.create(statementKey(participant, revision, format), rendered[format])),
  );
  await pointAt(objects, latestStatementKey(participant, revision.job), revision, keys);
  return { participant, withheld, keys, calls: (own.calls ?? []).filter((call) => Number(call.amount) > 0) };
}

function requirementRows(summary: Summary): RequirementRow[] {
  return [
    ...summary.participants.map(
      ({ participant, values }): RequirementRow => ({ participant, status: 'published', values }),
    ),
    ...summary.withheld.map((participant): RequirementRow => ({ participant, status: 'withheld', values: {} })),
  ];
}

/** All that follows a commit. Each step can be repeated, so a retry finishes what a crash left. */
export async function publish(
  { store, notifier }: Pick<Context, 'store' | 'notifier'>,
  revision: Revision,
  result: Result,
): Promise<void> {
  const { objects, index } = store;
  const statements = await pMap(recipientsOf(result), (own) => publishStatement(objects, revision, result, own), {
    concurrency: PARALLEL_PARTICIPANTS,
  });
  await Promise.all(result.files.map((file) => objects.copy(blobKey(file.hash), fileKey(file, revision))));
  const publicKeys = result.files.filter((file) => file.audience === 'public').map((file) => fileKey(file, revision));
  if (publicKeys.length > 0) await pointAt(objects, latestPublicKey(revision.job), revision, publicKeys);
  await index.putRequirements(revision, requirementRows(await summaryOf(objects, revision)));

  await notifier?.published(revision, statements);
  if (revision.status === 'incomplete') {
    const errors = result.faults.filter((fault) => fault.severity === 'error').length;
    const withheld = result.participants.filter((each) => each.withheld).length;
    const message = `${runId(revision)} is incomplete, with ${errors} errors and ${withheld} participants withheld`;
    await notifier?.alert(revision, { code: 'run-incomplete', message });
  }
  for (const alert of result.alerts) await notifier?.alert(revision, alert);
  await index.markPublished(revision);
}
