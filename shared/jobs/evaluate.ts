import type { Columns, Loaded, TableSchema } from '../book/schema.ts';
import type { Run } from '../core/run.ts';
import { scratchObjects } from '../store/memory.ts';
import type { Result } from '../store/records.ts';
import type { Context } from './context.ts';
import { type Draft, draftOf } from './draft.ts';
import type { View } from './inputs.ts';
import { Tape } from './tape.ts';

type Readable = Pick<Context, 'book' | 'store'>;

/** The same book and store, with anything that would be written, snapshots included, kept in memory. */
export function readOnly({ book, store }: Readable): Readable {
  return { book, store: { index: store.index, objects: scratchObjects(store.objects) } };
}

/** Calculates a run and stores nothing. */
export function evaluate(context: Readable, run: Run, view?: View): Promise<Draft> {
  return draftOf(Tape.record(readOnly(context), run), run, view);
}

/** A run's result, without its comparison with earlier runs. Nothing is stored. */
export async function calculate(context: Readable, run: Run): Promise<Result> {
  return (await evaluate(context, run)).result;
}

/** For `View.amend`: the book's table, if it has one, followed by these rows. */
export function withExtraRows<Shape extends Columns>(schema: TableSchema<Shape>, extra: Loaded<Shape>): View['amend'] {
  return async (asked, table) => {
    if (asked !== schema) return table;
    if (!table) return extra;
    return {
      file: table.file,
      rows: table.rows.concat(extra.rows),
      rejected: table.rejected.concat(extra.rejected),
      warnings: table.warnings.concat(extra.warnings),
    };
  };
}
