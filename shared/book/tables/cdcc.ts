import type { Columnar } from '../columnar.ts';
import { amount, date, defineTable, flag, id, number, oneOf, optional, type RowOf, words } from '../schema.ts';
import { currency } from './reference.ts';

export const COMMODITIES = defineTable(
  'reference',
  'commodities',
  {
    commodity: id,
    class: oneOf('equity', 'index', 'rate', 'bond', 'currency'),
    distribution: optional(oneOf('normal', 't4')),
    margin_interval: optional(number('positive')),
    volatility_shock: optional(number('not-negative')),
    short_option_minimum: optional(number('not-negative')),
  },
  ['commodity'],
);
export type Commodity = RowOf<typeof COMMODITIES>;

export const CONTRACTS = defineTable(
  'reference',
  'contracts',
  {
    contract: id,
    type: oneOf('future', 'share-future', 'call', 'put'),
    commodity: id,
    underlying: id,
    expiry: date,
    size: number('positive'),
    strike: optional(number('positive')),
    style: optional(oneOf('american', 'european')),
    otc: flag,
    currency: optional(currency),
  },
  ['contract'],
);
export type Contract = RowOf<typeof CONTRACTS>;

export const SPREADS = defineTable(
  'reference',
  'spreads',
  {
    spread: id,
    kind: oneOf('intra', 'inter'),
    leg: id,
    ratio: number(),
    charge: optional(number('not-negative')),
    credit: optional(number('fraction')),
    correlation: optional(number()),
  },
  ['spread', 'leg'],
);
export type SpreadLeg = RowOf<typeof SPREADS>;

export const SURCHARGES = defineTable(
  'reference',
  'surcharges',
  {
    group: id,
    threshold: number('not-negative'),
    per_unit: optional(number('not-negative')),
    share_of_margin: optional(number('not-negative')),
  },
  ['group', 'threshold'],
);
export type Surcharge = RowOf<typeof SURCHARGES>;

const accountType = oneOf('firm', 'multi-purpose', 'client');
export type AccountType = NonNullable<typeof accountType.value>;

const holder = { participant: id, account: id, account_type: accountType };

export const CDCC_POSITIONS = defineTable('cdcc', 'positions', {
  ...holder,
  contract: id,
  long: number('not-negative'),
  short: number('not-negative'),
  covered: optional(number('not-negative')),
  mark_price: optional(number('not-negative')),
});
export type CdccPosition = RowOf<typeof CDCC_POSITIONS>;
export type CdccPositions = Columnar<typeof CDCC_POSITIONS.columns>;

export const CDCC_QUOTES = defineTable(
  'cdcc',
  'quotes',
  { id, price: optional(number('not-negative')), volatility: optional(number('not-negative')) },
  ['id'],
);
export type CdccQuote = RowOf<typeof CDCC_QUOTES>;

export const FIXED_INCOME = defineTable(
  'cdcc',
  'fixed-income',
  {
    ...holder,
    trade: id,
    type: oneOf('buy', 'sell', 'repo', 'reverse-repo'),
    security: id,
    nominal: number('positive'),
    start_date: optional(date),
    end_date: date,
    cash: number('not-negative'),
    repo_rate: optional(number()),
    mark_price: number('positive'),
    status: optional(oneOf('opened', 'failed')),
    delivery: flag,
  },
  ['participant', 'account', 'trade'],
);
export type Trade = RowOf<typeof FIXED_INCOME>;

export const UNSETTLED = defineTable('cdcc', 'unsettled', {
  ...holder,
  commodity: id,
  underlying: id,
  quantity: number(),
  price: number('not-negative'),
});
export type UnsettledItem = RowOf<typeof UNSETTLED>;

export const PREMIUMS = defineTable('cdcc', 'premiums', { participant: id, amount: amount() });

/** Bonds that a member has received as fixed-income variation margin, and may have to return. */
export const RECEIVED_SECURITIES = defineTable('cdcc', 'received-securities', {
  participant: id,
  security: id,
  nominal: number('positive'),
});
export type ReceivedSecurity = RowOf<typeof RECEIVED_SECURITIES>;

/** Discretionary margin. The member's statement shows the reason. */
export const OTHER_MARGIN = defineTable('cdcc', 'other-margin', {
  participant: id,
  amount: amount('not-negative'),
  reason: words,
});
export type OtherMargin = RowOf<typeof OTHER_MARGIN>;
