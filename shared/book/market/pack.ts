import { error, Refusal } from '../../core/fault.ts';
import { sha256 } from '../../store/keys.ts';
import type { Objects } from '../../store/store.ts';
import { checksum } from '../checksum.ts';
import { FIELDS, type FileRows, type Problem } from './rows.ts';

export const SNAPSHOT_FORMAT = 1;

export interface PackedFile {
  readonly path: string;
  readonly named: string | undefined;
  /** A row's origin is its file's base plus its line. */
  readonly base: number;
  readonly problems: readonly Problem[];
}

/** Describes the rows of files that were snapshotted together, series by series. */
export interface Directory {
  readonly format: number;
  readonly files: readonly PackedFile[];
  readonly series: readonly string[];
  readonly counts: readonly number[];
  /** For each series, a bit for each of `FIELDS` that it has. */
  readonly masks: readonly number[];
  /** The address of the rows, and a check that is quick to repeat. */
  readonly rows: string;
  readonly check: string;
}

/** A set of packs, each less the files that have since been replaced or removed. */
export interface Manifest {
  readonly format: number;
  readonly packs: readonly { readonly id: string; readonly dropped: readonly number[] }[];
}

/** Little-endian and back to back: each field for the series that have it, then origins, then days. */
export interface PackRows {
  readonly fields: readonly Float64Array[];
  readonly origins: Uint32Array;
  readonly days: Uint16Array;
}

type Shape = Pick<Directory, 'counts' | 'masks'>;

/** Where each series starts among the rows that have a field (or among all rows), and then their total. */
export function startsOf({ counts, masks }: Shape, field?: number): Uint32Array {
  const starts = new Uint32Array(counts.length + 1);
  for (let at = 0; at < counts.length; at += 1) {
    const has = field === undefined || (masks[at] as number) & (1 << field);
    starts[at + 1] = (starts[at] as number) + (has ? (counts[at] as number) : 0);
  }
  return starts;
}

function totalOf({ counts, masks }: Shape, field?: number): number {
  let total = 0;
  for (let at = 0; at < counts.length; at += 1) {
    if (field === undefined || (masks[at] as number) & (1 << field)) total += counts[at] as number;
  }
  return total;
}

function viewsOf(shape: Shape, bytes: Uint8Array): PackRows {
  const total = totalOf(shape);
  let offset = bytes.byteOffset;
  const fields = FIELDS.map((_, field) => {
    const values = new Float64Array(bytes.buffer, offset, totalOf(shape, field));
    offset += values.byteLength;
    return values;
  });
  const origins = new Uint32Array(bytes.buffer, offset, total);
  return { fields, origins, days: new Uint16Array(bytes.buffer, offset + origins.byteLength, total) };
}

/** For each row of a file, its place among the pack's series. */
function placesOf(file: FileRows, places: Map<string, number>): Uint32Array {
  const own = file.series.map((series) => {
    if (!places.has(series)) places.set(series, places.size);
    return places.get(series) as number;
  });
  const rows = new Uint32Array(file.count);
  for (let row = 0; row < rows.length; row += 1) rows[row] = own[file.seriesOf[row] as number] as number;
  return rows;
}

function shapeOf(files: readonly FileRows[], rowPlaces: readonly Uint32Array[], size: number): Shape {
  const counts = new Uint32Array(size);
  const masks = new Uint8Array(size);
  for (const [at, { fields }] of files.entries()) {
    const places = rowPlaces[at] as Uint32Array;
    for (let row = 0; row < places.length; row += 1) (counts[places[row] as number] as number) += 1;
    for (const [field, values] of fields.entries()) {
      for (let row = 0; values && row < places.length; row += 1) {
        if (!Number.isNaN(values[row])) (masks[places[row] as number] as number) |= 1 << field;
      }
    }
  }
  return { counts: [...counts], masks: [...masks] };
}

/** Gives each row of a file the next free place of its series, oldest first. */
function targetsOf(file: FileRows, places: Uint32Array, next: Uint32Array): Uint32Array {
  const { count, days } = file;
  const newestFirst = (days[0] as number) > (days[count - 1] as number);
  const targets = new Uint32Array(count);
  for (let step = 0; step < count; step += 1) {
    const row = newestFirst ? count - 1 - step : step;
    targets[row] = (next[places[row] as number] as number)++;
  }
  return targets;
}

export interface Pack {
  readonly directory: Directory;
  readonly bytes: Uint8Array;
}

export function packOf(files: readonly FileRows[]): Pack {
  const series = new Map<string, number>();
  const rowPlaces = files.map((file) => placesOf(file, series));
  const shape = shapeOf(files, rowPlaces, series.size);
  const bytes = new Uint8Array(FIELDS.reduce((size, _, field) => size + 8 * totalOf(shape, field), 6 * totalOf(shape)));
  const rows = viewsOf(shape, bytes);
  const starts = startsOf(shape);
  const fieldStarts = FIELDS.map((_, field) => startsOf(shape, field));
  const next = starts.slice();
  for (const values of rows.fields) values.fill(Number.NaN);

  let base = 0;
  const packed = files.map((file, at): PackedFile => {
    const places = rowPlaces[at] as Uint32Array;
    const targets = targetsOf(file, places, next);
    for (let row = 0; row < targets.length; row += 1) {
      rows.days[targets[row] as number] = file.days[row] as number;
      rows.origins[targets[row] as number] = base + (file.lines[row] as number);
    }
    for (const [field, values] of file.fields.entries()) {
      const [into, own] = [rows.fields[field] as Float64Array, fieldStarts[field] as Uint32Array];
      for (let row = 0; values && row < targets.length; row += 1) {
        const place = places[row] as number;
        const value = values[row] as number;
        if (!Number.isNaN(value))
          into[(own[place] as number) + (targets[row] as number) - (starts[place] as number)] = value;
      }
    }
    const entry = { path: file.path, named: file.named, base, problems: file.problems };
    base += (file.lines[file.count - 1] ?? 0) + 1;
    return entry;
  });
  const [format, check] = [SNAPSHOT_FORMAT, checksum(bytes)];
  return {
    bytes,
    directory: { format, files: packed, series: [...series.keys()], ...shape, rows: sha256(bytes), check },
  };
}

function keyOf(id: string): string {
  return `snapshots/${id.slice(0, 2)}/${id}`;
}

export async function putJson(objects: Objects, content: Directory | Manifest): Promise<string> {
  const json = JSON.stringify(content);
  await objects.create(keyOf(sha256(json)), json);
  return sha256(json);
}

/** The rows go first, so that whoever finds the directory finds them too. */
export async function putPack(objects: Objects, { directory, bytes }: Pack): Promise<string> {
  await objects.create(keyOf(directory.rows), bytes);
  return putJson(objects, directory);
}

function damaged(id: string, what: string): Refusal {
  return new Refusal([error('damaged-snapshot', `the stored market snapshot ${what}`, { file: keyOf(id) })]);
}

export async function getJson<Content extends Directory | Manifest>(objects: Objects, id: string): Promise<Content> {
  const bytes = await objects.get(keyOf(id));
  if (!bytes || sha256(bytes) !== id) throw damaged(id, 'is missing or has been changed');
  const content: Content = JSON.parse(new TextDecoder().decode(bytes));
  if (content.format !== SNAPSHOT_FORMAT) throw damaged(id, `has format ${content.format}, which needs a later cover1`);
  return content;
}

export function rowsOf({ directory, bytes }: Pack): PackRows {
  return viewsOf(directory, bytes.byteOffset % 8 ? new Uint8Array(bytes) : bytes);
}

export async function getRows(objects: Objects, directory: Directory): Promise<PackRows> {
  const bytes = await objects.get(keyOf(directory.rows));
  if (!bytes || checksum(bytes) !== directory.check) throw damaged(directory.rows, 'is missing or has been changed');
  return rowsOf({ directory, bytes });
}
