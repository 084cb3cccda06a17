import { amount, date, defineTable, id } from '../schema.ts';

const owed = amount('not-negative');

export const CNS_HISTORY = defineTable(
  'history',
  'cns',
  { date, participant: id, base_im: owed, residual_loss: owed, liquidity_exposure: owed, requirement: owed },
  ['date', 'participant'],
);

export const CDCC_HISTORY = defineTable(
  'history',
  'cdcc',
  { date, participant: id, base_im: owed, residual_loss: owed, clearing_fund: owed },
  ['date', 'participant'],
);

export const NYL_HISTORY = defineTable(
  'history',
  'nyl',
  { date, participant: id, requirement: owed, resources: owed },
  ['date', 'participant'],
);

export const NYL_DAY = defineTable('cds', 'nyl', { participant: id, requirement: owed, resources: owed }, [
  'participant',
]);

/** The twelve months before a risk model change, as they would have been under the new model. */
export const CDCC_REPLAYED = defineTable('history', 'cdcc-replayed', CDCC_HISTORY.columns, ['date', 'participant']);
