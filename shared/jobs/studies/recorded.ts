import { participantsOf } from '../../book/participants.ts';
import type { Columns, Loaded, TableSchema } from '../../book/schema.ts';
import { CNS_POSITIONS } from '../../book/tables/cns.ts';
import { PARTICIPANTS, SECURITIES } from '../../book/tables/reference.ts';
import type { Rows } from '../../cdcc/accounts.ts';
import { present } from '../../core/collections.ts';
import { type Fault, Refusal } from '../../core/fault.ts';
import type { Day } from '../../core/run.ts';
import { Rules } from '../../rulebook/rulebook.ts';
import type { CnsBook } from '../../studies/cns-losses.ts';
import type { Drop } from '../cdcc/reading.ts';
import type { BookInputs, StoredRun } from '../job.ts';
import { together } from '../together.ts';

/** The parameters that a run used, whatever the rulebook says now. */
export async function recordedRules(run: StoredRun): Promise<Rules> {
  return new Rules(run.date, (await run.result()).parameters);
}

/** The book on another day. */
export function bookOn(book: BookInputs, { date, slot }: Day): BookInputs {
  const table: BookInputs['table'] = (schema, day = { date, slot }) => book.table(schema, day);
  return {
    ...book,
    date,
    slot,
    table,
    optionalTable: (schema, day = { date, slot }) => book.optionalTable(schema, day),
    participants: async () => participantsOf(await table(PARTICIPANTS)),
  };
}

/** The book as a stored run read it: its own tables and parameters, with today's market data. */
export async function recordedBook(book: BookInputs, run: StoredRun): Promise<BookInputs> {
  const optionalTable = <Shape extends Columns>(
    schema: TableSchema<Shape>,
    day: Day = run,
  ): Promise<Loaded<Shape> | undefined> =>
    day.date === run.date && day.slot === run.slot ? run.table(schema) : book.optionalTable(schema, day);
  const table: BookInputs['table'] = async (schema, day) => present(await optionalTable(schema, day), schema.name);
  return bookOn({ ...book, rules: await recordedRules(run), table, optionalTable }, run);
}

export async function cnsBookOf(book: BookInputs): Promise<CnsBook> {
  const [{ rows }, securities, participants] = await together([
    book.table(CNS_POSITIONS),
    book.table(SECURITIES),
    book.participants(),
  ]);
  return { rows, securities: new Map(securities.rows.map((row) => [row.security, row])), participants };
}

export function cdccRowsOf({ tables: { positions, unsettled, trades } }: Drop): Rows {
  return { positions: positions.columns, unsettled: unsettled?.rows ?? [], trades: trades?.rows ?? [] };
}

export function refuseOnErrors(faults: readonly Fault[]): void {
  const errors = faults.filter(({ severity }) => severity === 'error');
  if (errors.length > 0) throw new Refusal(errors);
}
