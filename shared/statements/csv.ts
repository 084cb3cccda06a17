import Papa from 'papaparse';

export type CsvRows = readonly (readonly string[])[];

/** What a spreadsheet would run as a formula. A negative number is not one. */
const FORMULA = /^(?!-\d+(?:[.,]\d+)?$)(?:\s*[=+\-@]|[\t\r])/;

function write(rows: CsvRows, delimiter: string, newline: string): string {
  return Papa.unparse(rows as string[][], { delimiter, newline, escapeFormulae: FORMULA }) + newline;
}

/** CSV for programs. A cell that looks like a formula gains a leading apostrophe. */
export function csvText(rows: CsvRows): string {
  return write(rows, ',', '\n');
}

/** CSV that Excel opens with a double click: without the byte-order mark it garbles accents. */
export function excelCsv(rows: CsvRows, delimiter: ',' | ';' = ','): string {
  return `\ufeff${write(rows, delimiter, '\r\n')}`;
}
