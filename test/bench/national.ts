import { existsSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { folderBook } from '../../shared/book/folder-source.ts';
import { snapshotMarket } from '../../shared/book/market/snapshots.ts';
import { writeDemoBook } from '../../shared/demo/book.ts';
import { DEMO_FROM, DEMO_TO } from '../../shared/demo/options.ts';
import { folderStore } from '../../shared/store/folder.ts';
import { costFrom, installed, megabytesIn } from './command.ts';
import { judged, secondsOf } from './measure.ts';

export const MARGIN_RUNS = [
  { job: 'cns-margin', seconds: 5, folder: `cds/${DEMO_FROM}`, tables: ['positions'] },
  {
    job: 'cdcc-margin',
    slot: 'eod',
    seconds: 15,
    folder: `cdcc/${DEMO_FROM}/eod`,
    tables: ['positions', 'fixed-income'],
  },
];

export async function ensureNational(book: string): Promise<void> {
  if (!existsSync(book)) await writeDemoBook(book, { size: 'national', slots: ['eod'] });
}

export function runArguments({ job, slot }, book: string, date: string): string[] {
  return ['run', job, '--book', book, '--date', date, ...(slot ? ['--slot', slot] : [])];
}

/** Brings a store's snapshots up to date with some of a book's market files. */
export async function snapshotCost(book: string, store: string, isThere: (path: string) => boolean) {
  const source = folderBook(book);
  const list = async (folder) => (await source.list(folder)).filter(({ path }) => isThere(path));
  mkdirSync(store, { recursive: true });
  const before = megabytesIn(store);
  const seconds = await secondsOf(() => snapshotMarket({ ...source, list }, folderStore(store).objects));
  return { seconds, storedMb: megabytesIn(store) - before };
}

/** The same day, added to ten years and to one day. Only the list of files grows with the history. */
async function* snapshotRuns(book: string, store: string, scratch: string) {
  yield judged('snapshot ten years of prices', await snapshotCost(book, store, (path) => !path.includes(DEMO_TO)));
  const short = join(scratch, 'short-history');
  await snapshotCost(book, short, (path) => path.includes(DEMO_FROM));
  yield judged('add a day to one day', await snapshotCost(book, short, (path) => !path.includes('history')));
  yield judged('add a day to ten years', await snapshotCost(book, store, () => true));
}

/** The book's first day with a tenth of its rows. They come in opposite pairs, which stay together. */
function writeTenth(national: string, book: string): void {
  mkdirSync(book);
  for (const part of ['market', 'reference', 'history']) symlinkSync(join(national, part), join(book, part));
  for (const { folder, tables, slot } of MARGIN_RUNS) {
    mkdirSync(join(book, folder), { recursive: true });
    for (const name of ['pledges', ...(slot ? ['quotes'] : [])]) {
      symlinkSync(join(national, folder, `${name}.csv`), join(book, folder, `${name}.csv`));
    }
    for (const table of tables) {
      const [header, ...rows] = readFileSync(join(national, folder, `${table}.csv`), 'utf8')
        .trimEnd()
        .split('\n');
      writeFileSync(
        join(book, folder, `${table}.csv`),
        [header, ...rows.filter((_, at) => at % 20 < 2), ''].join('\n'),
      );
    }
  }
}

/** The book's first day with ten of each CNS ledger. */
function writeTenfold(national: string, book: string): void {
  const [{ folder }] = MARGIN_RUNS;
  mkdirSync(join(book, folder), { recursive: true });
  for (const part of ['market', 'reference', 'history', `${folder}/pledges.csv`]) {
    symlinkSync(join(national, part), join(book, part));
  }
  const text = readFileSync(join(national, folder, 'positions.csv'), 'utf8');
  const rows = text.slice(text.indexOf('\n') + 1);
  const copies = Array.from({ length: 9 }, (_, copy) => rows.replace(/^[^,]+,[^,]+/gm, `$&-${copy}`));
  writeFileSync(join(book, folder, 'positions.csv'), text + copies.join(''));
}

function growth(name: string, small, large) {
  const ratios = { timeRatio: large.seconds / small.seconds, memoryRatio: large.peakMb / small.peakMb };
  return judged(name, ratios, { timeRatio: 12, memoryRatio: 12 });
}

/** From snapshots to committed statements. The second day also splits each participant's change. */
export async function* nationalRuns({ national, scratch }) {
  const [snapshots, first, other, tenth, tenfold] = ['snapshots', 'first', 'other', 'tenth', 'tenfold'].map((name) =>
    join(scratch, name),
  );
  await ensureNational(national);
  yield* snapshotRuns(national, snapshots, scratch);
  writeTenth(national, tenth);
  const firstDays = [];
  for (const run of MARGIN_RUNS) {
    const most = { seconds: run.seconds, peakMb: 1500 };
    const firstDay = costFrom(snapshots, first, runArguments(run, national, DEMO_FROM));
    firstDays.push(firstDay);
    yield judged(`${run.job}, first day`, firstDay, most);
    yield judged(`${run.job}, next day`, costFrom(first, other, runArguments(run, national, DEMO_TO)), most);
    const small = costFrom(snapshots, other, runArguments(run, tenth, DEMO_FROM), installed, 1);
    yield judged(`${run.job}, a tenth of the positions`, small);
    yield growth(`${run.job}, all over a tenth`, small, firstDay);
  }
  writeTenfold(national, tenfold);
  const large = costFrom(snapshots, other, runArguments(MARGIN_RUNS[0], tenfold, DEMO_FROM), installed, 1);
  yield judged('cns-margin, ten times the positions', large);
  yield growth('cns-margin, ten times over all', firstDays[0], large);
}
