import { gzipSync } from 'node:zlib';
import * as fc from 'fast-check';
import iconv from 'iconv-lite';
import Papa from 'papaparse';
import writeXlsxFile from 'write-excel-file/node';

// Saves a table of plain cells again as spreadsheets and back offices do.

const ENGLISH = 'Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec'.split(' ');
const FRENCH = 'janv. févr. mars avr. mai juin juil. août sept. oct. nov. déc.'.split(' ');

function grouped(text, group, decimal) {
  const [whole, fraction] = text.split('.');
  return whole.replace(/\B(?=(\d{3})+$)/g, group) + (fraction === undefined ? '' : decimal + fraction);
}

export const NUMBERS = {
  plain: (text) => text,
  thousands: (text) => grouped(text, ',', '.'),
  accounting: (text) => `$${grouped(text, ',', '.')}`.replace(/^\$-(.*)/, '($$$1)'),
  french: (text) => grouped(text, '\u00a0', ','),
  scientific: (text) => Number(text).toExponential().toUpperCase(),
};

export const DATES = {
  iso: (y, m, d) => `${y}-${m}-${d}`,
  time: (y, m, d) => `${y}-${m}-${d} 00:00:00-05:00`,
  english: (y, m, d) => `${ENGLISH[m - 1]} ${Number(d)}, ${y}`,
  french: (y, m, d) => `${Number(d)} ${FRENCH[m - 1]} ${y}`,
  dayFirst: (y, m, d) => `${d}/${m}/${y}`,
  monthFirst: (y, m, d) => `${Number(m)}/${Number(d)}/${y}`,
};

const ENCODINGS = {
  utf8: (text) => Buffer.from(text),
  bom: (text) => Buffer.from(`\ufeff${text}`),
  utf16le: (text) => iconv.encode(text, 'utf16le', { addBOM: true }),
  utf16be: (text) => iconv.encode(text, 'utf16be', { addBOM: true }),
  windows1252: (text) => iconv.encode(text, 'win1252'),
};

/** `kinds` says of each column whether it is a `number`, a `date` or anything else. */
export async function save(header, rows, kinds, dialect) {
  const { delimiter = ',', newline = '\n', encoding = 'utf8', numbers = 'plain', dates = 'iso' } = dialect;
  const typed = (number, date, text) =>
    (dialect.reversed ? rows.toReversed() : rows).map((row) =>
      row.map((cell, at) => (cell === '' ? null : ({ number, date }[kinds[at]] ?? text)(cell))),
    );
  const titles = header.map((title) => (dialect.shouting ? ` ${title.replaceAll('_', ' ').toUpperCase()} ` : title));
  const above = dialect.title ? [['Daily extract'], [], ['Prepared by', 'Operations']] : [];
  if (dialect.xlsx) {
    const date = (text) => ({ value: new Date(text), type: Date, format: 'dd/mm/yyyy' });
    return writeXlsxFile([...above, titles, ...typed(Number, date, String)]).toBuffer();
  }
  const body = typed(NUMBERS[numbers], (text) => DATES[dates](...text.split('-')), String);
  let table = [...above, titles, ...body];
  if (dialect.padded)
    table = [...table.flatMap((row, at) => (at % 50 === 2 ? [row, []] : [row])), []].map((row) => [...row, '', '']);
  const lines = table.map((row) => Papa.unparse([row], { delimiter, quotes: dialect.quoted }));
  const text =
    [...(dialect.sep ? [`sep=${delimiter}`] : []), ...lines].join(newline) + (dialect.unended ? '' : newline);
  return dialect.gzip ? gzipSync(ENCODINGS[encoding](text), { level: 1 }) : ENCODINGS[encoding](text);
}

const oneOf = (choices) => fc.constantFrom(...Object.keys(choices));
const switches = ['shouting', 'title', 'padded', 'quoted', 'sep', 'unended', 'gzip', 'reversed'];

/** Dialects whose numbers can be read one way only: decimal commas go with semicolons, and only they do. */
export const anyDialect = fc
  .record({
    delimiter: fc.constantFrom(',', '\t', ';'),
    newline: fc.constantFrom('\n', '\r\n', '\r'),
    encoding: oneOf(ENCODINGS),
    numbers: oneOf(NUMBERS),
    dates: oneOf(DATES),
    xlsx: fc.nat(7).map((draw) => draw === 0),
    ...Object.fromEntries(switches.map((name) => [name, fc.boolean()])),
  })
  .map((dialect) => {
    if (dialect.numbers === 'french') return { ...dialect, delimiter: ';' };
    return dialect.delimiter === ';' && /thousands|accounting/.test(dialect.numbers)
      ? { ...dialect, delimiter: ',' }
      : dialect;
  });
