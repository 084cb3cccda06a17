import { compareText } from '../../shared/core/collections.ts';
import { dayKey, type Run, SLOTS, type Slot } from '../../shared/core/run.ts';
import { type StatementFormat, statementsPrefix } from '../../shared/store/keys.ts';
import type { Objects } from '../../shared/store/store.ts';

export interface StatementQuery extends Partial<Run> {
  readonly participant: string;
  readonly revision?: number | undefined;
}

export interface StatementFile extends Run {
  readonly revision: number;
  readonly format: StatementFormat;
  readonly key: string;
}

const NAME = new RegExp(`^(\\d{4}-\\d{2}-\\d{2})/(.+?)(?:-(${SLOTS.join('|')}))?\\.r(\\d+)\\.(json|csv|html)$`);

/** Oldest first. It lists only the participant's own prefix, which is all that its role may. */
export async function findStatements(objects: Objects, query: StatementQuery): Promise<StatementFile[]> {
  const prefix = statementsPrefix(query.participant);
  const files = (await objects.list(query.date ? `${prefix}${query.date}/` : prefix)).flatMap((key) => {
    const [, date, job = '', slot, revision, format] = NAME.exec(key.slice(prefix.length)) ?? [];
    return date
      ? { job, date, slot: slot as Slot, revision: Number(revision), format: format as StatementFormat, key }
      : [];
  });
  return files
    .filter((file) =>
      (['job', 'slot', 'revision'] as const).every((name) => (query[name] ?? file[name]) === file[name]),
    )
    .sort((a, b) => compareText(dayKey(a), dayKey(b)) || compareText(a.job, b.job) || a.revision - b.revision);
}
