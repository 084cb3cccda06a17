import { memoize } from '../core/collections.ts';
import type { Deadline } from '../core/outcome.ts';
import { addMinutes, inToronto } from '../core/toronto.ts';
import type { Revision } from '../store/records.ts';

/** Time-zone lookups are slow, and all the statements of a run ask for the same one. */
export const issuedAt = memoize(inToronto);

/**
 * The deadline for a notice that went out when the revision was committed. Only a notice on the run's
 * own day moves it: a day that is replayed or corrected later keeps the deadline that it had.
 */
export function effectiveDeadline(deadline: Deadline, revision?: Pick<Revision, 'date' | 'committedAt'>): Deadline {
  if (!revision || deadline.minutesAfterNotice === undefined) return deadline;
  const notice = issuedAt(revision.committedAt);
  if (!notice.startsWith(revision.date)) return deadline;
  const due = addMinutes(notice, deadline.minutesAfterNotice);
  if (due <= deadline.due) return deadline;
  return { ...deadline, due, ...(deadline.final !== undefined && deadline.final < due && { final: due }) };
}
