import { cpSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { CALENDARS } from '../../shared/core/holidays.ts';

export const YEAR = { from: '2022-01-20', to: '2023-01-19' };

/** The example book's market and reference tables, with one day's positions drifting on through a year. */
export function writeYearBook(example: string, folder: string): number {
  mkdirSync(folder, { recursive: true });
  for (const part of ['market', 'history']) symlinkSync(resolve(example, part), join(folder, part));
  cpSync(join(example, 'reference'), join(folder, 'reference'), { recursive: true });
  const [header, ...lines] = readFileSync(join(example, 'cds', YEAR.from, 'positions.csv'), 'utf8')
    .trim()
    .split(/\r?\n/);
  const days = CALENDARS.settlement.between(YEAR.from, YEAR.to);
  for (const [day, date] of days.entries()) {
    const rows = lines.map((line) => {
      const [participant, ledger, security, quantity, mark] = line.split(',');
      // Whole multiples, the same for all who hold a security, so that its positions still net to zero.
      const multiple = 2 + Math.round(Math.sin(day / 9 + security.charCodeAt(0) + security.length));
      return [participant, ledger, security, quantity * multiple, (mark * (1 + day / 1e4)).toFixed(4)].join();
    });
    mkdirSync(join(folder, 'cds', date), { recursive: true });
    writeFileSync(join(folder, 'cds', date, 'positions.csv'), `${[header, ...rows].join('\n')}\n`);
  }
  return days.length;
}
