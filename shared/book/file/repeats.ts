import { grown } from '../../core/collections.ts';
import type { Records } from './records.ts';

/** Distinct cells that are remembered. Any more are read each time. */
const MOST_KNOWN = 2 ** 18;
/** Slots tried for one cell, so that no file can make a look-up slow. */
const MOST_PROBES = 16;

/**
 * Reads each distinct cell of a column once, so that 600,000 rows share their few thousand ids. It is a hash table
 * of the cells' bytes, packed together so that it stays in the processor's cache.
 */
export class Repeats<Value> {
  readonly #row: Records;
  readonly #cell: number;
  readonly #read: () => Value;
  readonly #values: Value[] = [];
  /** Where an entry starts in `#entries`, or 0. */
  #slots = new Int32Array(64);
  /** For each: its place in `#values`, its hash, its size in bytes, and those bytes, four to a word. */
  #entries = new Int32Array(256);
  #end = 1;

  constructor(row: Records, cell: number, read: () => Value) {
    this.#row = row;
    this.#cell = cell;
    this.#read = read;
  }

  /** The value of the current row's cell. */
  get(): Value {
    const { starts, ends, words, bytes } = this.#row;
    const start = starts[this.#cell] as number;
    const size = (ends[this.#cell] as number) - start;
    const count = (size + 3) >> 2;
    if (start + 4 * count > bytes.length) return this.#read();
    const last = count === 0 ? 0 : words.getInt32(start + 4 * count - 4, true) << (8 * (-size & 3));
    let hash = Math.imul(last ^ size, 0x9e3779b1);
    for (let word = 0; word < count - 1; word += 1) {
      hash = Math.imul(hash ^ (hash >>> 15) ^ words.getInt32(start + 4 * word, true), 0x85ebca6b);
    }
    hash ^= hash >>> 16;
    hash = Math.imul(hash, 0xc2b2ae35);
    hash ^= hash >>> 16;

    const slots = this.#slots;
    const entries = this.#entries;
    for (let probe = 0; probe < MOST_PROBES; probe += 1) {
      const entry = slots[(hash + probe) & (slots.length - 1)] as number;
      if (entry === 0) return this.#add(hash, start, size, last);
      if (entries[entry + 1] !== hash || entries[entry + 2] !== size) continue;
      let word = 0;
      while (word < count - 1 && entries[entry + 3 + word] === words.getInt32(start + 4 * word, true)) word += 1;
      if (count === 0 || (word === count - 1 && entries[entry + 3 + word] === last)) {
        return this.#values[entries[entry] as number] as Value;
      }
    }
    return this.#read();
  }

  #add(hash: number, start: number, size: number, last: number): Value {
    const value = this.#read();
    if (this.#values.length === MOST_KNOWN) return value;
    const count = (size + 3) >> 2;
    const entry = this.#end;
    this.#end += 3 + count;
    if (this.#end > this.#entries.length) this.#entries = grown(this.#entries, 2 * this.#end);
    const entries = this.#entries;
    entries[entry] = this.#values.push(value) - 1;
    entries[entry + 1] = hash;
    entries[entry + 2] = size;
    for (let word = 0; word < count; word += 1) {
      entries[entry + 3 + word] = word < count - 1 ? this.#row.words.getInt32(start + 4 * word, true) : last;
    }
    if (3 * this.#values.length > this.#slots.length) {
      const known = this.#slots;
      this.#slots = new Int32Array(2 * known.length);
      for (const each of known) if (each !== 0) this.#place(each);
    }
    this.#place(entry);
    return value;
  }

  #place(entry: number): void {
    const slots = this.#slots;
    let slot = (this.#entries[entry + 1] as number) & (slots.length - 1);
    while (slots[slot] !== 0) slot = (slot + 1) & (slots.length - 1);
    slots[slot] = entry;
  }
}
