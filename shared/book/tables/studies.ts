import { date, defineTable, flag, id, oneOf, optional, type RowOf, words } from '../schema.ts';

export const STUDY_MODELS = ['cns', 'cdcc', 'haircuts', 'bonds'] as const;
export type StudyModel = (typeof STUDY_MODELS)[number];

/** Hypothetical backtests for the `study` job. The columns are the options of `cover1 backtest`. */
export const STUDIES = defineTable(
  'reference',
  'studies',
  {
    study: id,
    model: oneOf(...STUDY_MODELS),
    from: date,
    to: date,
    positions: optional(date),
    bonds: optional(words),
    default_rules: flag,
    set: optional(words),
  },
  ['study'],
);
export type StudyRow = RowOf<typeof STUDIES>;
