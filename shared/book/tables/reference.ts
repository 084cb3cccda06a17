import { CALENDAR_NAMES } from '../../core/holidays.ts';
import {
  amount,
  date,
  defineTable,
  flag,
  id,
  number,
  numberOrWords,
  oneOf,
  optional,
  type RowOf,
  words,
} from '../schema.ts';

export const SERVICES = ['cns', 'ddl', 'nyl', 'options', 'futures', 'otci', 'fixed-income'] as const;
export type Service = (typeof SERVICES)[number];

export const currency = oneOf('CAD', 'USD');

export const PARTICIPANTS = defineTable(
  'reference',
  'participants',
  {
    participant: id,
    name: words,
    family: optional(id),
    services: words,
    limited: flag,
    capital: optional(amount()),
    language: optional(oneOf('en', 'fr')),
  },
  ['participant'],
);

export const SECURITIES = defineTable(
  'reference',
  'securities',
  {
    security: id,
    type: oneOf('equity', 'preferred', 'etf', 'index', 'right', 'warrant', 'installment-receipt'),
    currency,
    sector: optional(id),
    issuer_family: optional(id),
    proxy: optional(id),
    flat_rate: optional(number('not-negative')),
    spread: optional(number('not-negative')),
    dividend_yield: optional(number('not-negative')),
    issuer: optional(id),
    free_float: optional(number('positive')),
    exchange: optional(id),
  },
  ['security'],
);
export type Security = RowOf<typeof SECURITIES>;

export const BONDS = defineTable(
  'reference',
  'bonds',
  {
    security: id,
    class: oneOf(
      'canada',
      'federal-guaranteed',
      'provincial',
      'provincial-guaranteed',
      'nha-mbs',
      'corporate',
      'public-sector',
      'municipal',
      'us-treasury',
      'bankers-acceptance',
      'commercial-paper',
    ),
    currency,
    coupon: number('not-negative'),
    maturity: date,
    stripped: flag,
    curve: optional(id),
    index_ratio: optional(number('positive')),
    issuer: optional(id),
    issuer_family: optional(id),
    dbrs: optional(words),
    sp: optional(words),
    moodys: optional(words),
    outstanding: optional(number('not-negative')),
    lvts_issuer: flag,
    structure: optional(oneOf('bullet', 'canada-call', 'callable', 'convertible', 'floating', 'savings')),
  },
  ['security'],
);
export type Bond = RowOf<typeof BONDS>;

export const SCENARIOS = defineTable(
  'reference',
  'scenarios',
  { scenario: id, kind: oneOf('price', 'replay', 'volatility', 'yield'), target: optional(id), value: numberOrWords },
  ['scenario', 'kind', 'target'],
);

export const RULEBOOK = defineTable(
  'reference',
  'rulebook',
  { parameter: id, value: numberOrWords, from: optional(date) },
  ['parameter', 'from'],
);

export const HOLIDAYS = defineTable('reference', 'holidays', { date, calendar: oneOf(...CALENDAR_NAMES), open: flag }, [
  'date',
  'calendar',
]);
