import pMap, { pMapIterable } from 'p-map';
import { compareText, memoize, sumOf } from '../../core/collections.ts';
import { Refusal } from '../../core/fault.ts';
import type { Objects } from '../../store/store.ts';
import { checkSize } from '../file/limits.ts';
import { baseName } from '../file/names.ts';
import type { BookFile, BookSource } from '../source.ts';
import { MarketData } from './data.ts';
import { historyOf } from './history.ts';
import { type Layout, layoutOf } from './layout.ts';
import {
  type Directory,
  getJson,
  getRows,
  getRowsInto,
  type Manifest,
  packOf,
  putJson,
  putPack,
  type SeriesPlaces,
  SNAPSHOT_FORMAT,
} from './pack.ts';
import type { FileRows } from './rows.ts';
import {
  type Checkpoint,
  type IndexedFile,
  type IndexedPack,
  type Part,
  partsByPack,
  readIndex,
  type SnapshotIndex,
  writeChanges,
} from './snapshot-index.ts';

export type { MarketData, RecordedMarket } from './data.ts';

const FULL_PACK_ROWS = 400_000;
/** Daily drops make a small pack each. So many of them are made into one, to keep a run's requests few. */
const SMALL_PACK_ROWS = 100_000;
const MOST_SMALL_PACKS = 32;
/** Reading files can leave older packs nearly empty or too many, and those are then read again. */
const MOST_PASSES = 3;

/** A file's new rows, and the checkpoint that they follow if they are not all of it. */
interface Read {
  readonly file: BookFile;
  readonly rows: FileRows<Checkpoint>;
}

/** Most runs parse no market file. */
const parser = memoize(() => import('./parse.ts'));

function isSmall({ rows }: IndexedPack): boolean {
  return rows < SMALL_PACK_ROWS;
}

function smallPacksIn(index: SnapshotIndex): number {
  return partsByPack(index).filter(({ pack }) => isSmall(pack)).length;
}

/** The ids of the packs that are not worth keeping. */
function unwanted(index: SnapshotIndex): Set<string> {
  const areTooMany = smallPacksIn(index) > MOST_SMALL_PACKS;
  const isUnwanted = (pack: IndexedPack, live: readonly Part[]): boolean =>
    isSmall(pack) ? areTooMany : 2 * sumOf(live, ({ rows }) => rows) < pack.rows - SMALL_PACK_ROWS;
  return new Set(partsByPack(index).flatMap(({ pack, parts }) => (isUnwanted(pack, parts) ? pack.id : [])));
}

/** Reads and parses one market file, from the first of some checkpoints that it still starts with. */
export async function readMarketFile(
  source: BookSource,
  file: BookFile,
  checkpoints: readonly Checkpoint[] = [],
): Promise<FileRows<Checkpoint>> {
  const { parseMarketFile, unreadableFile } = await parser(undefined);
  const layout = layoutOf(file.path) as Layout;
  try {
    checkSize(file.path, file.size);
  } catch (thrown) {
    if (thrown instanceof Refusal) return unreadableFile(file.path, layout, thrown);
    throw thrown;
  }
  return parseMarketFile(file.path, layout, await source.read(file), checkpoints);
}

/** A file with its newest part, if it has one. It keeps a checkpoint that outlasts the small packs. */
function extended(known: IndexedFile | undefined, { file, rows }: Read, added: readonly Part[]): IndexedFile {
  const kept = known?.parts.slice(0, rows.follows?.parts ?? 0) ?? [];
  const parts = [...kept, ...added];
  const lasting = parts.findIndex(({ pack }) => isSmall(pack));
  const older = known?.checkpoints.find((each) => each.parts <= Math.min(lasting, kept.length));
  const latest = rows.extent && { ...rows.extent, parts: parts.length };
  return { version: file.version, parts, checkpoints: [latest, older].flatMap((each) => each ?? []) };
}

/** Stores what has been read as one pack, and notes it in the index. A file that gained no row needs no room. */
async function pack(objects: Objects, batch: readonly Read[], index: Map<string, IndexedFile>): Promise<void> {
  const files = batch.map(({ rows }) => rows).filter(({ follows, count }) => !follows || count > 0);
  const parts = new Map<FileRows, Part>();
  if (files[0]) {
    const [id, rows] = [await putPack(objects, packOf(files)), sumOf(files, ({ count }) => count)];
    const stored = { id, first: files[0].path, files: files.length, rows };
    for (const [at, file] of files.entries()) parts.set(file, { pack: stored, at, rows: file.count });
  }
  for (const read of batch) {
    const part = parts.get(read.rows);
    index.set(read.file.path, extended(index.get(read.file.path), read, part ? [part] : []));
  }
}

/** Files named for a day go last, as their rows do, which spares moving each series when the market is opened. */
function historyFirst(files: readonly BookFile[]): BookFile[] {
  const isDaily = ({ path }: BookFile): boolean => /\d{8}|\d{4}-\d\d-\d\d/.test(baseName(path));
  return [...files.filter((file) => !isDaily(file)), ...files.filter(isDaily)];
}

/** Reads each file from as late a checkpoint as lies before any pack that is to go. */
async function packFiles(
  source: BookSource,
  objects: Objects,
  files: readonly BookFile[],
  index: Map<string, IndexedFile>,
  going: ReadonlySet<string>,
): Promise<void> {
  const read = async (file: BookFile): Promise<Read> => {
    const { parts = [], checkpoints = [] } = index.get(file.path) ?? {};
    const stays = (checkpoint: Checkpoint): boolean => !parts.slice(0, checkpoint.parts).some(isIn(going));
    return { file, rows: await readMarketFile(source, file, checkpoints.filter(stays)) };
  };
  const largest = files.reduce((most, file) => Math.max(most, file.size), 1);
  const concurrency = Math.min(16, Math.ceil(2 ** 26 / largest));
  let [batch, rows]: [Read[], number] = [[], 0];
  for await (const each of pMapIterable(historyFirst(files), read, { concurrency })) {
    batch.push(each);
    rows += each.rows.count;
    if (rows < FULL_PACK_ROWS) continue;
    await pack(objects, batch, index);
    [batch, rows] = [[], 0];
  }
  await pack(objects, batch, index);
}

function isIn(packs: ReadonlySet<string>): (part: Part) => boolean {
  return ({ pack }) => packs.has(pack.id);
}

/**
 * Snapshots a file as it arrives, given all its rows. In a flood of small files the rest wait for a run, which packs
 * them together.
 */
export async function snapshotFile(
  source: BookSource,
  objects: Objects,
  file: BookFile,
  all: FileRows<Checkpoint>,
): Promise<void> {
  const before = await readIndex(objects);
  const { version, checkpoints = [] } = before.get(file.path) ?? {};
  const mustWait = (rows: FileRows): boolean =>
    rows.count < SMALL_PACK_ROWS && smallPacksIn(before) >= MOST_SMALL_PACKS;
  if (version === file.version || mustWait(all)) return;
  const rows = checkpoints.length > 0 ? await readMarketFile(source, file, checkpoints) : all;
  if (mustWait(rows)) return;
  const index = new Map(before);
  await pack(objects, [{ file, rows }], index);
  await writeChanges(objects, before, index);
}

function manifestOf(index: SnapshotIndex): Manifest {
  const packs = partsByPack(index)
    // In the order of their files, which is mostly the order of their dates and so spares a sort.
    .sort((a, b) => compareText(a.pack.first, b.pack.first) || compareText(a.pack.id, b.pack.id))
    .map(({ pack: { id, files }, parts }) => {
      const live = new Set(parts.map(({ at }) => at));
      return { id, dropped: [...Array(files).keys()].filter((at) => !live.has(at)) };
    });
  return { format: SNAPSHOT_FORMAT, packs };
}

/** Parses what the market files have that no snapshot does yet, and returns the address of the whole set. */
export async function snapshotMarket(source: BookSource, objects: Objects): Promise<string> {
  const [listed, before] = await Promise.all([source.list('market/'), readIndex(objects)]);
  const files = listed.filter((file) => layoutOf(file.path));
  const paths = new Set(files.map(({ path }) => path));
  const index = new Map([...before].filter(([path]) => paths.has(path)));
  for (let pass = 0; pass < MOST_PASSES; pass += 1) {
    const going = unwanted(index);
    const isHeld = ({ path, version }: BookFile): boolean =>
      index.get(path)?.version === version && !index.get(path)?.parts.some(isIn(going));
    const rest = files.filter((file) => !isHeld(file));
    if (rest.length === 0) break;
    await packFiles(source, objects, rest, index, going);
  }
  await writeChanges(objects, before, index);
  return putJson(objects, manifestOf(index));
}

async function load(id: string, objects: Objects): Promise<MarketData> {
  const manifest = await getJson<Manifest>(objects, id);
  const packs = await pMap(
    manifest.packs,
    async (pack) => {
      const directory = await getJson<Directory>(objects, pack.id);
      return {
        directory,
        dropped: new Set(pack.dropped),
        rows: () => getRows(objects, directory),
        rowsInto: (places: SeriesPlaces) => getRowsInto(objects, directory, places),
      };
    },
    { concurrency: 16 },
  );
  return new MarketData(await historyOf(packs));
}

let opened: { id: string; objects: Objects; data: Promise<MarketData> } | undefined;

/** A snapshot needs no book, only the store. The last one opened stays in memory for the next run. */
export function openMarket(id: string, objects: Objects): Promise<MarketData> {
  if (opened?.id !== id || opened.objects !== objects) {
    const data = load(id, objects);
    opened = { id, objects, data };
    data.catch(() => {
      if (opened?.data === data) opened = undefined;
    });
  }
  return opened.data;
}
