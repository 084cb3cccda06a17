import type { Market } from '../book/market/market.ts';
import type { IsoDate } from '../core/dates.ts';
import { error, MissingInput } from '../core/fault.ts';
import type { BookInputs } from './job.ts';

/** The market at a close, by default the last before the business date. Without any price for that day, the feed is missing. */
export async function closingMarket(
  book: BookInputs,
  cutoff: IsoDate = book.calendars.tsx.previous(book.date),
): Promise<Market> {
  const market = await book.market(cutoff);
  if (market.hasCutoffPrices) return market;
  const missing = error('no-prices', `no security has a price for ${market.cutoff}`, { file: 'market/prices' });
  throw new MissingInput([missing, ...market.lostPrices]);
}
