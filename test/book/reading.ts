import { parseTable } from '../../shared/book/book.ts';
import { Refusal } from '../../shared/core/fault.ts';

export function read(schema, content) {
  return parseTable(schema, 'table.csv', Buffer.from(content));
}

/** The faults of a refusal. Anything else, success included, fails the test. */
export async function refusalOf(promise) {
  const outcome = await promise.then(
    () => new Error('it was not refused'),
    (thrown) => thrown,
  );
  if (outcome instanceof Refusal) return outcome.faults;
  throw outcome;
}

export function withoutPlace(rows) {
  return rows.map(({ file: _file, line: _line, ...values }) => values);
}
