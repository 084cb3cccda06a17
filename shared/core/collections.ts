/** Code-unit order: unlike `localeCompare`, the same on every machine. */
export function compareText(a: string, b: string): number {
  if (a === b) return 0;
  return a < b ? -1 : 1;
}

export function groupBy<Item, Key>(items: Iterable<Item>, keyOf: (item: Item) => Key): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return groups;
}

export function sortedByKey<Value>(map: ReadonlyMap<string, Value>): [string, Value][] {
  return [...map].sort(([a], [b]) => compareText(a, b));
}

/** The places of some whole numbers from 0, smallest first and ties in order. Far quicker than a sort that compares. */
export function ascendingOrder(keys: ArrayLike<number>): Uint32Array {
  const { length } = keys;
  const packed = new Float64Array(length);
  for (let at = 0; at < length; at += 1) packed[at] = (keys[at] as number) * length + at;
  packed.sort();
  const order = new Uint32Array(length);
  for (let at = 0; at < length; at += 1) {
    const both = packed[at] as number;
    order[at] = both - Math.floor(both / length) * length;
  }
  return order;
}

/** Computes each key's value once. */
export function memoize<Key, Value>(compute: (key: Key) => Value): (key: Key) => Value {
  const known = new Map<Key, Value>();
  return (key) => {
    let value = known.get(key);
    if (value === undefined && !known.has(key)) {
      value = compute(key);
      known.set(key, value);
    }
    return value as Value;
  };
}

/** A number by index. Out of range is NaN, which no figure accepts, rather than a quiet zero. */
export function nth(values: ArrayLike<number>, index: number): number {
  return values[index] ?? Number.NaN;
}

/** For a value that the caller's own logic guarantees. */
export function present<Value>(value: Value | undefined, what: string): Value {
  if (value === undefined) throw new RangeError(`${what} is missing`);
  return value;
}
