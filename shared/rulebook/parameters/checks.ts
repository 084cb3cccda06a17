import { integer, number } from '../parameter.ts';

export const CHECK_PARAMETERS = {
  'checks.maxAge': integer(10, [0, 260], 'assumed', 'Trading days after which an FX rate or curve is too old to use'),
  'checks.requirementMove': number(0.5, [0, 100], 'assumed', 'Share by which a requirement may move without a warning'),
};
