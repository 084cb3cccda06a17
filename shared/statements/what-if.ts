import { type Figure, flatten } from '../core/figure.ts';
import { valueKey } from '../store/records.ts';
import { columns } from './columns.ts';
import { difference } from './contents.ts';
import { csvText } from './csv.ts';
import { formatChange, formatValue, isZero } from './format.ts';
import { paragraphs } from './text-blocks.ts';

interface Comparison {
  readonly figure: Figure;
  readonly before: string;
  readonly after: string;
  readonly change: string;
}

/** A figure that only one side has, such as a new ledger's, is zero on the other. */
function compare(before: readonly Figure[], after: readonly Figure[]): Comparison[] {
  const keyed = (figures: readonly Figure[]): Map<string, Figure> =>
    new Map(flatten(figures).map((figure) => [valueKey(figure.name, figure.item), figure]));
  const [old, amended] = [keyed(before), keyed(after)];
  return [...new Map([...amended, ...old])].map(([key, figure]) => {
    const zero = difference('0', '0', figure.unit);
    const [was, is] = [old.get(key)?.value ?? zero, amended.get(key)?.value ?? zero];
    return { figure, before: was, after: is, change: difference(is, was, figure.unit) };
  });
}

/** The participant's totals, then each ledger's or account's figures that the trades move. */
export function whatIfTable(before: readonly Figure[], after: readonly Figure[]): string {
  const all = compare(before, after);
  const shown = [
    ...all.filter(({ figure }) => figure.item === ''),
    ...all.filter(({ figure, change }) => figure.item !== '' && !isZero(change)),
  ];
  const rows = shown.map(({ figure: { label, item, unit }, before, after, change }) => [
    label.en,
    item,
    formatValue(before, unit, 'en'),
    formatValue(after, unit, 'en'),
    formatChange(change, unit, 'en'),
  ]);
  const heading = ['Figure', 'Item', 'Before', 'After', 'Change'];
  return paragraphs([columns([heading, ...rows], ['left', 'left', 'right', 'right', 'right'])]);
}

/** The rows that a run on the amended book would give, then each figure's change as `<figure>_change`. */
export function whatIfCsv(participant: string, before: readonly Figure[], after: readonly Figure[]): string {
  return csvText([
    ['participant', 'item', 'figure', 'value'],
    ...flatten(after).map(({ item, name, value }) => [participant, item, name, value]),
    ...compare(before, after).map(({ figure, change }) => [participant, figure.item, `${figure.name}_change`, change]),
  ]);
}
