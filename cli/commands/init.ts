import { type Command, InvalidArgumentError, Option } from 'commander';
import { printable } from '../../shared/core/fault.ts';
import { DEMO_FROM, DEMO_TO, type DemoOptions, SIZES, spanOf } from '../../shared/demo/options.ts';
import { dateOption, print } from '../common.ts';

function parseSeed(value: string): number {
  if (/^\d{1,9}$/.test(value)) return Number(value);
  throw new InvalidArgumentError('It must be a whole number of up to nine digits.');
}

async function init(folder: string, options: DemoOptions): Promise<void> {
  const { writeDemoBook } = await import('../../shared/demo/book.ts');
  const files = await writeDemoBook(folder, options);
  const [from, to] = spanOf(options);
  const book = /^[\w./-]+$/.test(folder) ? folder : JSON.stringify(folder);
  print(`Wrote ${files} files of invented data to ${printable(folder)}. To run every job on them:\n`);
  print(`  cover1 replay --book ${printable(book)} --from ${from} --to ${to}\n`);
}

export function addInitCommand(program: Command): void {
  program
    .command('init')
    .description('write a generated demo book, to run and to edit')
    .argument('<dir>', 'a new or empty folder')
    .addOption(new Option('--seed <number>', 'the same seed gives the same book').argParser(parseSeed).default(1))
    .addOption(new Option('--size <size>', 'national takes about 1 GB').choices(SIZES).default('demo'))
    .addOption(dateOption('from', `the first day with positions (default: ${DEMO_FROM})`).makeOptionMandatory(false))
    .addOption(
      dateOption('to', `the last (default: ${DEMO_TO}, or --from where that is given)`).makeOptionMandatory(false),
    )
    .action(init);
}
