import type { Columnar } from '../columnar.ts';
import { defineTable, id, number, type RowOf } from '../schema.ts';

export const CNS_POSITIONS = defineTable('cds', 'positions', {
  participant: id,
  ledger: id,
  security: id,
  quantity: number(),
  mark_price: number('positive'),
});
export type CnsPosition = RowOf<typeof CNS_POSITIONS>;
export type CnsPositions = Columnar<typeof CNS_POSITIONS.columns>;

export const CNS_QUOTES = defineTable('cds', 'quotes', { id, price: number('positive') }, ['id']);
