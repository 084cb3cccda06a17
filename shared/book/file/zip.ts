import { gunzipSync, gzipSync } from 'node:zlib';
import { LIMITS, overLimit } from './limits.ts';

const GZIP_HEADER = Buffer.from('1f8b0800000000000003', 'hex');
const IN_EXTRA = 0xffff_ffff;

interface Entry {
  readonly stored: boolean;
  readonly crc: number;
  readonly size: number;
  readonly packedSize: number;
  readonly offset: number;
}

/** Streaming writers keep sizes and offsets in a 64-bit extra field even when they are small. */
function widened(extra: Buffer, values: readonly number[]): number[] {
  let at = 0;
  while (at < extra.length && extra.readUInt16LE(at) !== 1) at += 4 + extra.readUInt16LE(at + 2);
  at -= 4;
  return values.map((value) => {
    if (value !== IN_EXTRA) return value;
    at += 8;
    return Number(extra.readBigUInt64LE(at));
  });
}

function entriesOf(zip: Buffer): Map<string, Entry> {
  const entries = new Map<string, Entry>();
  let at = zip.readUInt32LE(zip.lastIndexOf('504b0506', undefined, 'hex') + 16);
  if (at === IN_EXTRA) at = Number(zip.readBigUInt64LE(zip.lastIndexOf('504b0606', undefined, 'hex') + 48));
  while (zip.readUInt32LE(at) === 0x02014b50) {
    const nameEnd = at + 46 + zip.readUInt16LE(at + 28);
    const extraEnd = nameEnd + zip.readUInt16LE(at + 30);
    const narrow = [24, 20, 42].map((field) => zip.readUInt32LE(at + field));
    const [size = 0, packedSize = 0, offset = 0] = widened(zip.subarray(nameEnd, extraEnd), narrow);
    const name = zip.toString('utf8', at + 46, nameEnd).replaceAll('\\', '/');
    const [stored, crc] = [zip.readUInt16LE(at + 10) === 0, zip.readUInt32LE(at + 16)];
    entries.set(name.toLowerCase(), { stored, crc, size, packedSize, offset });
    at = extraEnd + zip.readUInt16LE(at + 32);
  }
  return entries;
}

/**
 * Unpacks a zip's parts by name, within one limit for them all. Each goes through zlib dressed as gzip,
 * which checks its CRC and stops at its declared size. Throws on damage.
 */
export function zipParts(file: string, zip: Buffer): (name: string) => Buffer | undefined {
  const entries = entriesOf(zip);
  let unpacked = 0;
  return (name) => {
    const entry = entries.get(name.toLowerCase());
    if (!entry) return undefined;
    const { stored, crc, size, packedSize, offset } = entry;
    unpacked += size;
    if (unpacked > LIMITS.bytes) throw overLimit(file, 'bytes once unpacked', LIMITS.bytes);
    const start = offset + 30 + zip.readUInt16LE(offset + 26) + zip.readUInt16LE(offset + 28);
    const packed = zip.subarray(start, start + packedSize);
    const trailer = Buffer.from(Uint32Array.of(crc, size).buffer);
    const body = stored ? [gzipSync(packed, { level: 0 }).subarray(0, -8)] : [GZIP_HEADER, packed];
    return gunzipSync(Buffer.concat([...body, trailer]), { maxOutputLength: size + 1 });
  };
}
