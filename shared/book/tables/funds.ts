import { amount, date, defineTable, id, oneOf, optional, type RowOf } from '../schema.ts';

export const NET_DEBIT_CAPS = defineTable(
  'reference',
  'net-debit-caps',
  { participant: id, service: oneOf('ddl', 'nyl'), cap: optional(amount('not-negative')), elected_on: date },
  ['participant', 'service', 'elected_on'],
);
export type CapElection = RowOf<typeof NET_DEBIT_CAPS>;
