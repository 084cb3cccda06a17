/** Markup that is already escaped. A national file has over a million elements, too many for a DOM. */
export interface Xml {
  readonly markup: string;
}

export type Content = Xml | string | number | undefined | readonly Content[];

const ESCAPES: Readonly<Record<string, string>> = { '&': '&amp;', '<': '&lt;', '>': '&gt;' };

/** XML 1.0 has no way to write most control characters. */
function escaped(text: string): string {
  return text.replace(/[&<>\p{Cc}\uFFFE\uFFFF]/gu, (char) => ESCAPES[char] ?? '\uFFFD');
}

/** To six decimals, as SPAN files have them, and never in exponent form. */
function decimal(value: number): string {
  return String(Math.round(value * 1e6) / 1e6);
}

function markupOf(content: Content): string {
  if (content === undefined) return '';
  if (typeof content === 'string') return escaped(content);
  if (typeof content === 'number') return decimal(content);
  if ('markup' in content) return content.markup;
  // Adding strings only links them, where joining would copy the file once for each level of it.
  return content.reduce<string>((markup, each) => markup + markupOf(each), '');
}

export function element(name: string, ...content: readonly Content[]): Xml {
  return { markup: `<${name}>${markupOf(content)}</${name}>` };
}

const [ZERO, MINUS, POINT] = [48, 45, 46];
/** Below this, a number in millionths has at most 15 digits, which are therefore its shortest form. */
const PLAIN = 1e9;

/** Writes the digits of a whole number below 10^9, at least `width` of them. Returns where they end. */
function putDigits(bytes: Buffer, start: number, whole: number, width: 1 | 6): number {
  let end = start + width;
  for (let power = width === 1 ? 10 : 1e6; power <= whole; power *= 10) end += 1;
  for (let at = end - 1, rest = whole | 0; at >= start; at -= 1, rest = (rest / 10) | 0) bytes[at] = ZERO + (rest % 10);
  return end;
}

/** The same text as `decimal` gives, without making a string of it. */
function putDecimal(bytes: Buffer, start: number, value: number): number {
  const millionths = Math.round(value * 1e6);
  const whole = Math.floor(Math.abs(millionths) / 1e6);
  if (!(whole < PLAIN)) return start + bytes.write(decimal(value), start, 'latin1');
  bytes[start] = MINUS;
  const point = putDigits(bytes, millionths < 0 ? start + 1 : start, whole, 1);
  bytes[point] = POINT;
  let end = putDigits(bytes, point + 1, Math.abs(millionths) - whole * 1e6, 6);
  while (bytes[end - 1] === ZERO) end -= 1;
  return end === point + 1 ? point : end;
}

/** One element for each number. Risk arrays are most of a file, so they go the short way. */
export function repeated(name: string, values: readonly number[]): Xml {
  const [open, close] = [`<${name}>`, `</${name}>`];
  const bytes = Buffer.allocUnsafe(values.length * (open.length + 32 + close.length));
  let end = 0;
  for (const value of values) {
    for (let at = 0; at < open.length; at += 1) bytes[end++] = open.charCodeAt(at);
    end = putDecimal(bytes, end, value);
    for (let at = 0; at < close.length; at += 1) bytes[end++] = close.charCodeAt(at);
  }
  return { markup: bytes.toString('latin1', 0, end) };
}

/** One element for each field, in order. */
export function fields(values: Readonly<Record<string, Content>>): Xml {
  let markup = '';
  for (const name in values) markup += `<${name}>${markupOf(values[name])}</${name}>`;
  return { markup };
}

/** An element on a line of its own. */
export function line(name: string, ...content: readonly Content[]): Xml {
  return { markup: `\n${element(name, content).markup}` };
}
