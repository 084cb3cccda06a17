import pMap, { pMapIterable } from 'p-map';
import { compareText } from '../../core/collections.ts';
import { Refusal } from '../../core/fault.ts';
import type { Objects } from '../../store/store.ts';
import { checkSize } from '../file/limits.ts';
import type { BookFile, BookSource } from '../source.ts';
import { MarketData } from './data.ts';
import { historyOf } from './history.ts';
import { type Layout, layoutOf } from './layout.ts';
import { type Directory, getJson, getRows, type Manifest, packOf, putJson, putPack, SNAPSHOT_FORMAT } from './pack.ts';
import type { FileRows } from './rows.ts';

export type { MarketData, RecordedMarket } from './data.ts';

/** Only a cache: lost or stale, it costs a parse. Change its name when files come to be read differently. */
const INDEX_KEY = 'snapshots/index-1.json';
const FULL_PACK_ROWS = 400_000;
/** Daily drops make a small pack each. So many of them are made into one, to keep a run's requests few. */
const SMALL_PACK_ROWS = 100_000;
const MOST_SMALL_PACKS = 32;

/** A pack, with the path, version and number of rows of each of its files. */
interface Indexed {
  readonly id: string;
  readonly files: readonly (readonly [string, string, number])[];
}

interface Held extends Indexed {
  readonly dropped: readonly number[];
}

function indexOf(bytes: Uint8Array | undefined): readonly Indexed[] {
  try {
    return bytes ? JSON.parse(new TextDecoder().decode(bytes)).packs : [];
  } catch {
    return [];
  }
}

function rowsIn({ files }: Indexed, dropped: readonly number[] = []): number {
  const all = files.reduce((total, [, , rows]) => total + rows, 0);
  return dropped.reduce((total, at) => total - (files[at]?.[2] ?? 0), all);
}

function isSmall(pack: Indexed): boolean {
  return rowsIn(pack) < SMALL_PACK_ROWS;
}

/**
 * The packs worth keeping, and the files that none of them holds. Racing writers can put a file in two
 * packs, and the first to hold it keeps it.
 */
function packsHolding(index: readonly Indexed[], files: readonly BookFile[]): { held: Held[]; rest: BookFile[] } {
  const unclaimed = new Map(files.map((file) => [file.path, file.version]));
  const held: Held[] = [];
  for (const pack of index.filter(isSmall).length > MOST_SMALL_PACKS ? index.filter((each) => !isSmall(each)) : index) {
    const isLive = pack.files.map(([path, version]) => unclaimed.get(path) === version);
    const dropped = isLive.flatMap((live, at) => (live ? [] : [at]));
    const isMostlyDead = 2 * rowsIn(pack, dropped) < rowsIn(pack) - SMALL_PACK_ROWS;
    if (dropped.length === isLive.length || isMostlyDead) continue;
    for (const [at, [path]] of pack.files.entries()) if (isLive[at]) unclaimed.delete(path);
    held.push({ ...pack, dropped });
  }
  return { held, rest: files.filter((file) => unclaimed.has(file.path)) };
}

/** Reads and parses one market file. */
export async function readMarketFile(source: BookSource, file: BookFile): Promise<FileRows> {
  const { parseMarketFile, unreadableFile } = await import('./parse.ts');
  const layout = layoutOf(file.path) as Layout;
  try {
    checkSize(file.path, file.size);
  } catch (thrown) {
    if (thrown instanceof Refusal) return unreadableFile(file.path, layout, thrown);
    throw thrown;
  }
  return parseMarketFile(file.path, layout, await source.read(file));
}

async function packFiles(source: BookSource, objects: Objects, files: readonly BookFile[]): Promise<Held[]> {
  const largest = files.reduce((most, file) => Math.max(most, file.size), 1);
  const concurrency = Math.min(16, Math.ceil(2 ** 26 / largest));
  const packs: Held[] = [];
  let batch: FileRows[] = [];
  let [rows, done] = [0, 0];
  for await (const parsed of pMapIterable(files, (file) => readMarketFile(source, file), { concurrency })) {
    batch.push(parsed);
    rows += parsed.count;
    if (rows < FULL_PACK_ROWS && done + batch.length < files.length) continue;
    const entries = batch.map(({ path, count }, at) => [path, files[done + at]?.version ?? '', count] as const);
    packs.push({ id: await putPack(objects, packOf(batch)), files: entries, dropped: [] });
    [done, rows, batch] = [done + batch.length, 0, []];
  }
  return packs;
}

/** Puts packs in the index in place of those seen, and keeps any that another writer has added since. */
function reindex(objects: Objects, seen: readonly Indexed[], packs: readonly Indexed[]): Promise<void> {
  const ids = new Set([...seen, ...packs].map((pack) => pack.id));
  return objects.update(INDEX_KEY, (current) => {
    const others = indexOf(current).filter((pack) => !ids.has(pack.id));
    return JSON.stringify({ packs: [...packs, ...others].map(({ id, files }) => ({ id, files })) });
  });
}

/** Snapshots a file as it arrives. In a flood of small files the rest wait for a run, which packs them together. */
export async function snapshotFile(objects: Objects, { path, version }: BookFile, rows: FileRows): Promise<void> {
  const index = indexOf(await objects.get(INDEX_KEY));
  const isHeld = index.some((pack) => pack.files.some((file) => file[0] === path && file[1] === version));
  if (isHeld || (rows.count < SMALL_PACK_ROWS && index.filter(isSmall).length > MOST_SMALL_PACKS)) return;
  await reindex(objects, [], [{ id: await putPack(objects, packOf([rows])), files: [[path, version, rows.count]] }]);
}

/** Parses the market files that have no snapshot yet, and returns the address of the whole set. */
export async function snapshotMarket(source: BookSource, objects: Objects): Promise<string> {
  const [listed, stored] = await Promise.all([source.list('market/'), objects.get(INDEX_KEY)]);
  const files = listed.filter((file) => layoutOf(file.path));
  const index = indexOf(stored);
  const { held, rest } = packsHolding(index, files);
  const packs = [...held, ...(await packFiles(source, objects, rest))];
  if (rest.length > 0 || held.length < index.length) await reindex(objects, index, packs);
  // In the order of their files, which is mostly the order of their dates and so spares a sort.
  packs.sort((a, b) => compareText(a.files[0]?.[0] ?? '', b.files[0]?.[0] ?? '') || compareText(a.id, b.id));
  return putJson(objects, { format: SNAPSHOT_FORMAT, packs: packs.map(({ id, dropped }) => ({ id, dropped })) });
}

async function load(id: string, objects: Objects): Promise<MarketData> {
  const manifest = await getJson<Manifest>(objects, id);
  const packs = await pMap(
    manifest.packs,
    async (pack) => {
      const directory = await getJson<Directory>(objects, pack.id);
      return { directory, dropped: new Set(pack.dropped), rows: () => getRows(objects, directory) };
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
