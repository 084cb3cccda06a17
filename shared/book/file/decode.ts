import { isUtf8 } from 'node:buffer';
import { gunzipSync } from 'node:zlib';
import { checkSize, LIMITS, overLimit, unreadable } from './limits.ts';

/** The text of a file, or of one worksheet, as UTF-8. */
export interface Page {
  readonly bytes: Buffer;
  readonly worksheet?: string;
}

function startsWith(bytes: Buffer, hex: string): boolean {
  return bytes.toString('hex', 0, hex.length / 2) === hex;
}

function gunzip(file: string, bytes: Buffer): Buffer {
  try {
    return gunzipSync(bytes, { maxOutputLength: LIMITS.bytes, chunkSize: 2 ** 20 });
  } catch (thrown) {
    if (thrown instanceof RangeError) throw overLimit(file, 'bytes once unpacked', LIMITS.bytes);
    throw unreadable(file, 'damaged-file', 'the gzip data is damaged or cut off: send the file again');
  }
}

/** Without a byte-order mark, UTF-16 shows by the zero byte in each Latin letter. */
function utf16Order(bytes: Buffer): 'le' | 'be' | undefined {
  if (startsWith(bytes, 'fffe') || (bytes[0] && bytes[1] === 0 && bytes[3] === 0)) return 'le';
  if (startsWith(bytes, 'feff') || (bytes[1] && bytes[0] === 0 && bytes[2] === 0)) return 'be';
  return undefined;
}

function fromUtf16(file: string, bytes: Buffer, order: 'le' | 'be'): Buffer {
  if (bytes.length % 2) throw unreadable(file, 'cut-off', 'the UTF-16 text ends in half a character: it was cut off');
  return Buffer.from((order === 'le' ? bytes : Buffer.from(bytes).swap16()).toString('utf16le'));
}

/** The first bytes of Western letters, punctuation and the byte-order mark in UTF-8, with their lengths. */
const WESTERN_UTF8: Readonly<Record<number, number>> = { 194: 2, 195: 2, 197: 2, 226: 3, 239: 3 };

/** UTF-8 that it meets on the way is kept, since rows typed on Windows get appended to UTF-8 files. */
async function fromWindows1252(file: string, bytes: Buffer): Promise<Buffer> {
  const { default: iconv } = await import('iconv-lite');
  const utf8 = Array.from({ length: 128 }, (_, low) => Buffer.from(iconv.decode(Buffer.of(128 + low), 'win1252')));
  const decoded = Buffer.allocUnsafe(Math.min(3 * bytes.length, LIMITS.bytes + 3));
  let size = 0;
  for (let at = 0; at < bytes.length; at += 1) {
    const byte = bytes[at] as number;
    const length = byte < 128 ? 1 : (WESTERN_UTF8[byte] ?? 0);
    if (length === 1) decoded[size++] = byte;
    else if (length > 0 && isUtf8(bytes.subarray(at, at + length))) {
      size += bytes.copy(decoded, size, at, at + length);
      at += length - 1;
    } else for (const part of utf8[byte - 128] as Buffer) decoded[size++] = part;
    if (size > LIMITS.bytes) throw overLimit(file, 'bytes once unpacked', LIMITS.bytes);
  }
  return decoded.subarray(0, size);
}

async function asUtf8(file: string, bytes: Buffer): Promise<Buffer> {
  const order = utf16Order(bytes);
  let text = order ? fromUtf16(file, bytes, order) : bytes;
  if (text.includes(0)) {
    const cause = 'the file has zero bytes in it, so it is damaged or is not text: save it as CSV in UTF-8 or as .xlsx';
    throw unreadable(file, 'not-text', cause);
  }
  while (startsWith(text, 'efbbbf')) text = text.subarray(3);
  // Old Windows tools end a file with Ctrl-Z.
  if (text.at(-1) === 26) text = text.subarray(0, -1);
  return isUtf8(text) ? text : fromWindows1252(file, text);
}

/** Goes by a file's first bytes rather than by its extension. */
export async function pagesOf(file: string, content: Uint8Array): Promise<Page[]> {
  checkSize(file, content.length);
  let bytes = Buffer.from(content.buffer, content.byteOffset, content.length);
  if (startsWith(bytes, '1f8b')) bytes = gunzip(file, bytes);
  if (startsWith(bytes, '504b0304')) return (await import('./xlsx.ts')).workbookPages(file, bytes);
  if (startsWith(bytes, 'd0cf11e0')) {
    const cause =
      'this is an old .xls workbook, or one with a password: save it as .xlsx without a password, or as CSV';
    throw unreadable(file, 'unknown-format', cause);
  }
  return [{ bytes: await asUtf8(file, bytes) }];
}
