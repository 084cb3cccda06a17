import { type Figure, flatten } from '../core/figure.ts';
import type { Result } from '../store/records.ts';
import { csvText } from './csv.ts';

/** The table `participant,item,figure,value`. The house's own figures come first, with a blank participant. */
export function figuresCsv(result: Pick<Result, 'house' | 'participants'>): string {
  const rowsOf = (participant: string, figures: readonly Figure[]): string[][] =>
    flatten(figures).map(({ item, name, value }) => [participant, item, name, value]);
  return csvText([
    ['participant', 'item', 'figure', 'value'],
    ...rowsOf('', result.house),
    ...result.participants.flatMap((each) => (each.withheld ? [] : rowsOf(each.participant, each.figures))),
  ]);
}
