import type { Command } from 'commander';
import { loadTable } from '../../shared/book/book.ts';
import { overridesOf } from '../../shared/book/settings.ts';
import { RULEBOOK } from '../../shared/book/tables/reference.ts';
import type { IsoDate } from '../../shared/core/dates.ts';
import { Rules } from '../../shared/rulebook/rulebook.ts';
import { columns } from '../../shared/statements/columns.ts';
import { csvText } from '../../shared/statements/csv.ts';
import { bookOption, dateOption, formatOption, openBook, print } from '../common.ts';

async function rules({ date, book, format }: { date: IsoDate; book?: string; format: string }): Promise<void> {
  const overrides = book === undefined ? [] : overridesOf(await loadTable(openBook(book), RULEBOOK, { date }));
  const settings = new Rules(date, overrides).all();
  const rows = [
    ['parameter', 'value', 'basis', 'source', 'about'],
    ...settings.map(({ parameter, value, basis, source, about }) => [parameter, String(value), basis, source, about]),
  ];
  if (format === 'json') print(`${JSON.stringify(settings)}\n`);
  else
    print(
      format === 'csv' ? csvText(rows) : `${columns(rows, ['left', 'left', 'left', 'left', 'left'], 160).join('\n')}\n`,
    );
}

export function addRulesCommand(program: Command): void {
  program
    .command('rules')
    .description('list each parameter in force on a date, and whether its default is published or assumed')
    .addOption(dateOption())
    .addOption(bookOption().makeOptionMandatory(false))
    .addOption(formatOption('table', 'csv', 'json'))
    .action(rules);
}
