import { amount, date, defineTable, flag, id, oneOf, optional, type RowOf, words } from '../schema.ts';
import { currency } from './reference.ts';

export const POOLS = ['extenders', 'settlement-agents', 'cad-receivers', 'usd-receivers'] as const;
export type Pool = (typeof POOLS)[number];

const pool = oneOf(...POOLS);
const dollars = amount('not-negative');

export const POOL_MEMBERS = defineTable(
  'reference',
  'pool-members',
  {
    participant: id,
    pool,
    joined_on: date,
    notice_on: optional(date),
    removed_on: optional(date),
    cap_limit: optional(dollars),
    equity: optional(dollars),
    mep_average: optional(dollars),
    dbrs: optional(words),
    sp: optional(words),
    moodys: optional(words),
    waiver: flag,
  },
  ['participant', 'pool'],
);
export type PoolMember = RowOf<typeof POOL_MEMBERS>;

/** `amount` is a cap, or a CAD receiver's contribution. `converted` is the part of a cap, in CAD, to hold in USD. */
export const POOL_ELECTIONS = defineTable(
  'reference',
  'pool-elections',
  { participant: id, pool, elected_on: date, amount: dollars, converted: optional(dollars) },
  ['participant', 'pool', 'elected_on'],
);
export type PoolElection = RowOf<typeof POOL_ELECTIONS>;

export const DRILLS = defineTable(
  'cds',
  'drills',
  {
    drill: id,
    defaulter: id,
    scenario: optional(id),
    loss: optional(dollars),
    recovery: optional(dollars),
    specific_collateral: optional(dollars),
    nyl_obligation: optional(dollars),
  },
  ['drill'],
);
export type Drill = RowOf<typeof DRILLS>;

/** What the defaulter owes at payment exchange in one currency, and what stands against it. */
export const DRILL_PAYMENTS = defineTable(
  'cds',
  'drill-payments',
  {
    drill: id,
    currency,
    cap_used: optional(dollars),
    mark_to_market: optional(dollars),
    other: optional(dollars),
    credit: optional(dollars),
    paid: optional(dollars),
    settlement_collateral: optional(dollars),
  },
  ['drill', 'currency'],
);
export type DrillPayment = RowOf<typeof DRILL_PAYMENTS>;

/** Lines of credit, which are in CAD only. `paid` is what the extender has already paid as surety. */
export const DRILL_LINES = defineTable(
  'cds',
  'drill-lines',
  { drill: id, extender: id, used: dollars, paid: optional(dollars) },
  ['drill', 'extender'],
);
export type DrillLine = RowOf<typeof DRILL_LINES>;

/** The CDSX credits of New York Link participants. */
export const DRILL_CREDITS = defineTable(
  'cds',
  'drill-credits',
  { drill: id, participant: id, usd: optional(dollars), cad: optional(dollars) },
  ['drill', 'participant'],
);
export type DrillCredit = RowOf<typeof DRILL_CREDITS>;
