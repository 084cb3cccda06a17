import { amount, date, defineTable, id, number, oneOf, optional, type RowOf, time, words } from '../schema.ts';
import { currency } from './reference.ts';

/** `fund` is free text, so that a misspelt one can be reported against its participant. */
const PLEDGE_COLUMNS = { participant: id, fund: id, asset: id, quantity: number('not-negative') };

export const CDS_PLEDGES = defineTable('cds', 'pledges', PLEDGE_COLUMNS);
export const CDCC_PLEDGES = defineTable('cdcc', 'pledges', PLEDGE_COLUMNS);
export type Pledge = RowOf<typeof CDS_PLEDGES>;

/** A request stands from `from` to `until`, both included. */
export const SPECIAL_MARGIN = defineTable('reference', 'special-margin', {
  participant: id,
  amount: amount('not-negative'),
  reason: words,
  from: date,
  until: optional(date),
});

/** A positive amount is owed to the clearing house. */
export const CASH_ITEMS = defineTable('cdcc', 'cash-items', {
  participant: id,
  type: oneOf('exercise', 'adjustment', 'fee'),
  amount: amount(),
  currency: optional(currency),
});

/** In the folder of the day, and slot, of the run that made the call. A blank `met_at` was never met. */
export const CDS_PAYMENTS = defineTable('cds', 'payments', { participant: id, fund: id, met_at: optional(time) }, [
  'participant',
  'fund',
]);
export const CDCC_PAYMENTS = defineTable(
  'cdcc',
  'payments',
  {
    participant: id,
    fund: oneOf('cdcc-margin', 'cdcc-variation', 'cdcc-clearing'),
    met_at: optional(time),
    notified_at: optional(time),
  },
  ['participant', 'fund'],
);

export const LEDGERS = defineTable(
  'cds',
  'ledgers',
  {
    participant: id,
    ledger: id,
    initial_acv: amount('not-negative'),
    payment_obligation: amount('not-negative'),
  },
  ['participant', 'ledger'],
);
export type Ledger = RowOf<typeof LEDGERS>;

export const HOLDINGS = defineTable('cds', 'holdings', {
  participant: id,
  ledger: id,
  security: id,
  quantity: number('not-negative'),
});
export type Holding = RowOf<typeof HOLDINGS>;

export const SECTOR_LIMITS = defineTable(
  'reference',
  'sector-limits',
  {
    family: id,
    role: oneOf('extender', 'settlement-agent', 'receiver'),
    company_cap: optional(amount('not-negative')),
    high_yield_limit: optional(amount('not-negative')),
    equity_limit: optional(amount('not-negative')),
  },
  ['family'],
);
export type SectorLimitRow = RowOf<typeof SECTOR_LIMITS>;
