type CsvRows = readonly (readonly string[])[];

type Delimiter = ',' | ';';

/** What a spreadsheet would run as a formula, unless it is a negative number. */
const FORMULA = /^(?:\s*[=+\-@]|[\t\r])/;

const UNSAFE = { ',': /[",\r\n]|^[\s=+\-@]| $/, ';': /[";\r\n]|^[\s=+\-@]| $/ };
const NEGATIVE = /^-\d+(?:[.,]\d+)?$/;

// Papa Parse's writer took a tenth of the time of a statement, so one test passes the plain cells.
function write(rows: CsvRows, delimiter: Delimiter, newline: string): string {
  const unsafe = UNSAFE[delimiter];
  const field = (cell: string): string => {
    if (!unsafe.test(cell)) return cell;
    if (NEGATIVE.test(cell)) return cell.includes(delimiter) ? `"${cell}"` : cell;
    return `"${FORMULA.test(cell) ? "'" : ''}${cell.replaceAll('"', '""')}"`;
  };
  return rows.map((row) => row.map(field).join(delimiter) + newline).join('');
}

/** CSV for programs. A cell that looks like a formula gains a leading apostrophe. */
export function csvText(rows: CsvRows): string {
  return write(rows, ',', '\n');
}

/** CSV that Excel opens with a double click: without the byte-order mark it garbles accents. */
export function excelCsv(rows: CsvRows, delimiter: Delimiter = ','): string {
  return `\ufeff${write(rows, delimiter, '\r\n')}`;
}
