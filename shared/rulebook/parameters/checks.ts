import { integer, number } from '../parameter.ts';

export const CHECK_PARAMETERS = {
  'checks.maxAge': integer(10, [0, 260], 'assumed', 'Trading days after which an FX rate or curve is too old to use'),
  'checks.priceJump': number(
    1.8,
    [1.01, 1000],
    'assumed',
    'Factor by which a price must move in a day to look like a split',
  ),
  'checks.unchangedDays': integer(
    10,
    [1, 2600],
    'assumed',
    'Trading days without a change after which a price looks stale',
  ),
  'checks.requirementMove': number(0.5, [0, 100], 'assumed', 'Share by which a requirement may move without a warning'),
};
