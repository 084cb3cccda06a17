import { type Cell, decimalText, type Table } from '../../../core/figure.ts';
import { csvText } from '../../../statements/csv.ts';
import { inLanguage } from '../../../statements/format.ts';

const SHOWN_DECIMALS: Readonly<Record<string, number>> = { ratio: 4, number: 3 };

function wordsOf(row: readonly Cell[]): string[] {
  return row.map((cell) => inLanguage(cell, 'en'));
}

export function csvRows({ rows }: Table): string {
  return csvText(rows.map(wordsOf));
}

/** Tables with the same columns, one below the other. */
export function tableCsv(...tables: readonly Table[]): string {
  return (
    csvText(tables.slice(0, 1).map(({ columns }) => columns.map(({ name }) => name))) + tables.map(csvRows).join('')
  );
}

/** Each table under its name, as a list of records. Numbers are decimal text, as in every result. */
export function tablesJson(tables: readonly Table[]): string {
  const records = ({ columns, rows }: Table): unknown[] =>
    rows.map(wordsOf).map((row) => Object.fromEntries(columns.map(({ name }, at) => [name, row[at] || null])));
  return `${JSON.stringify(Object.fromEntries(tables.map((table) => [table.name, records(table)])))}\n`;
}

/** For people: fewer decimals, and only the named columns if any are. */
export function abridged(table: Table, ...names: readonly string[]): Table {
  const kept = table.columns.flatMap((column, at) =>
    names.length === 0 || names.includes(column.name) ? { column, at } : [],
  );
  const rounded = (cell: Cell, { name, unit }: Table['columns'][number]): Cell => {
    const decimals = SHOWN_DECIMALS[unit];
    if (!cell || !decimals) return cell;
    return name.endsWith('_p') && Number(cell) < 0.001
      ? '<0.001'
      : decimalText(Number(Number(cell).toFixed(decimals)), 'number');
  };
  return {
    ...table,
    columns: kept.map(({ column }) => column),
    rows: table.rows.map((row) => kept.map(({ column, at }) => rounded(row[at] ?? '', column))),
  };
}
