import { appendFileSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { DEMO_FROM, DEMO_TO } from '../../shared/demo/options.ts';
import { costFrom } from './command.ts';
import { judged } from './measure.ts';
import { ensureNational, MARGIN_RUNS, runArguments, snapshotCost } from './national.ts';

/** Each security's lines of a price file, with its close again as an adjusted close. */
function linesBySecurity(path: string): Map<string, string> {
  const lines = new Map();
  for (const line of readFileSync(path, 'utf8').trimEnd().split('\n').slice(1)) {
    const [date, security, close, volume = ''] = line.split(',');
    lines.set(security, `${lines.get(security) ?? ''}${date},${close},${close},${volume}\n`);
  }
  return lines;
}

/** The national book with its prices as a vendor keeps them: a file for each security, which gains a row a day. */
export async function* vendorRuns({ national, scratch }) {
  await ensureNational(national);
  const [book, snapshots, first, next] = ['book', 'snapshots', 'first', 'next'].map((name) =>
    join(scratch, `vendor-${name}`),
  );
  const [from, to] = [national, book].map((root) => join(root, 'market/prices'));
  mkdirSync(to, { recursive: true });
  for (const part of ['reference', 'history', 'cds', 'cdcc', 'market/fx', 'market/curves']) {
    symlinkSync(join(national, part), join(book, part));
  }
  const append = (name: string): void => {
    for (const [security, lines] of linesBySecurity(join(from, name))) {
      const path = join(to, `${security}.csv`);
      if (name.startsWith('history')) writeFileSync(path, `Date,Close,Adj Close,Volume\n${lines}`);
      else appendFileSync(path, lines);
    }
  };
  for (const name of readdirSync(from).filter((each) => each.startsWith('history'))) append(name);
  append(`${DEMO_FROM}.csv`);
  yield judged('snapshot ten years, a file for each security', await snapshotCost(book, snapshots, () => true));
  append(`${DEMO_TO}.csv`);
  yield judged('append a day to each file', await snapshotCost(book, snapshots, () => true));

  for (const run of MARGIN_RUNS) {
    costFrom(snapshots, first, runArguments(run, book, DEMO_FROM), undefined, 1);
    yield judged(`${run.job}, next day`, costFrom(first, next, runArguments(run, book, DEMO_TO)), {
      seconds: run.seconds,
      peakMb: 1500,
    });
  }
}
