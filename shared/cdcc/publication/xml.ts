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
  return content.length === 1 ? markupOf(content[0]) : content.map(markupOf).join('');
}

export function element(name: string, ...content: readonly Content[]): Xml {
  return { markup: `<${name}>${markupOf(content)}</${name}>` };
}

/** One element for each number. Risk arrays are most of a file, so they go the short way. */
export function repeated(name: string, values: readonly number[]): Xml {
  return { markup: values.length === 0 ? '' : `<${name}>${values.map(decimal).join(`</${name}><${name}>`)}</${name}>` };
}

/** One element for each field, in order. */
export function fields(values: Readonly<Record<string, Content>>): Xml {
  return {
    markup: Object.entries(values)
      .map(([name, value]) => element(name, value).markup)
      .join(''),
  };
}

/** An element on a line of its own. */
export function line(name: string, ...content: readonly Content[]): Xml {
  return { markup: `\n${element(name, content).markup}` };
}
