import type { Objects } from './store.ts';

/** `Objects.getInto`, for any store. */
export async function getInto(
  objects: Pick<Objects, 'get' | 'getInto'>,
  key: string,
  pieces: readonly Uint8Array[],
): Promise<boolean> {
  if (objects.getInto) return objects.getInto(key, pieces);
  const bytes = await objects.get(key);
  if (!bytes) return false;
  let at = 0;
  for (const piece of pieces) {
    piece.set(bytes.subarray(at, at + piece.length));
    at += piece.length;
  }
  return at === bytes.length;
}
