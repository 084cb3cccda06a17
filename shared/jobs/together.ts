import { BookChanged } from '../book/source.ts';
import { MissingInput, Refusal } from '../core/fault.ts';

/** `Promise.all`, but one refusal reports the faults of all that were refused. */
export async function together<const Reads extends readonly unknown[]>(
  reads: Reads,
): Promise<{ -readonly [At in keyof Reads]: Awaited<Reads[At]> }> {
  const failures: unknown[] = (await Promise.allSettled(reads)).flatMap((read) =>
    read.status === 'rejected' ? [read.reason] : [],
  );
  const refusals = failures.filter((failure) => failure instanceof Refusal);
  if (refusals.length < failures.length) {
    throw (
      failures.find((failure) => failure instanceof BookChanged) ??
      failures.find((failure) => !(failure instanceof Refusal))
    );
  }
  if (refusals.length === 0) return Promise.all(reads);
  const faults = refusals.flatMap((refusal) => refusal.faults);
  throw refusals.every((refusal) => refusal instanceof MissingInput) ? new MissingInput(faults) : new Refusal(faults);
}
