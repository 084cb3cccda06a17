import { error, type Fault } from '../../core/fault.ts';
import { type Money, money } from '../../core/money.ts';
import type { BookInputs } from '../job.ts';

/** USD/CAD on the last trading day before the run. Without a rate, the faults hold an error. */
export async function usdRate(book: BookInputs): Promise<{ rate?: Money; faults: readonly Fault[] }> {
  const market = await book.market(book.calendars.tsx.previous(book.date));
  const [rate, faults] = [market.usdCad()?.values.at(-1), market.faults('fx', 'usdcad', 1)];
  if (faults.some(({ severity }) => severity === 'error')) return { faults };
  if (rate !== undefined) return { rate: money(rate), faults };
  const causeFr = `aucun taux USD/CAD au ${market.cutoff}`;
  return {
    faults: [error('no-fx-rate', `there is no USD/CAD rate by ${market.cutoff}`, { file: 'market/fx', causeFr })],
  };
}
