import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Command } from 'commander';
import { DEMO_FROM, DEMO_TO } from '../../shared/demo/options.ts';
import { replay } from '../../shared/jobs/replay.ts';
import { statusOf } from '../../shared/jobs/status.ts';
import { jobNamed } from '../../shared/jobs/table.ts';
import { resultTable } from '../../shared/statements/terminal.ts';
import { resultOf } from '../../shared/store/blobs.ts';
import { riskPageKey, statementKey } from '../../shared/store/keys.ts';
import { bookOption, contextOf, note, print, storeOption } from '../common.ts';
import { reportReplay } from './replay.ts';
import { statusTable } from './status.ts';

async function tour(options: { book: string; store: string }): Promise<void> {
  if (!existsSync(options.book)) {
    await (await import('../../shared/demo/book.ts')).writeDemoBook(options.book, {});
    note(`Wrote a demo book to ${options.book}. Edit it and run again.`);
  }
  const context = contextOf(options);
  const replayed = await replay(context, { from: DEMO_FROM, to: DEMO_TO, reason: 'demo' });
  const runs = await statusOf(context, DEMO_TO);
  print(`Runs of ${DEMO_TO}\n\n${statusTable(runs)}\n`);

  const margins = runs.flatMap(({ revision }) =>
    revision && jobNamed(revision.job).positions && (revision.slot ?? 'eod') === 'eod' ? revision : [],
  );
  const examples: string[] = [];
  for (const revision of margins) {
    const result = await resultOf(context.store.objects, revision);
    print(`${resultTable(result, revision)}\n`);
    const called =
      result.participants.find(({ calls }) => calls?.some((call) => Number(call.amount) > 0)) ?? result.participants[0];
    if (called) examples.push(join(options.store, statementKey(called.participant, revision, 'html')));
  }
  print(`Statements: ${join(options.store, 'statements', '<participant>', DEMO_TO)}, in HTML, CSV and JSON\n`);
  for (const example of examples) print(`  such as ${example}\n`);
  print(`Risk team's page: ${join(options.store, riskPageKey(DEMO_TO))}\n`);
  process.exitCode = reportReplay(replayed);
}

export function addTourCommand(program: Command): void {
  program
    .command('demo')
    .description('write the demo book if it is missing, run every job on it, and show the margins and calls')
    .addOption(bookOption().makeOptionMandatory(false).default('demo-book'))
    .addOption(storeOption())
    .action(tour);
}
