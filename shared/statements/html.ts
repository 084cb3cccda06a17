import { memoizeWeakly } from '../core/collections.ts';

/** Markup that is safe to put on a page. Only `html` and `trusted` make it. */
class Markup {
  readonly text: string;

  constructor(text: string) {
    this.text = text;
  }
}

export type Html = Markup;

/** `false` and `undefined` render as nothing, so that `condition && html` reads well. */
export type Content = Html | string | number | false | undefined | readonly Content[];

const SPECIAL = /[&<>"']/;
const ENTITIES: Readonly<Record<string, string>> = { '&': 'amp', '<': 'lt', '>': 'gt', '"': 'quot', "'": '#39' };

function render(content: Content): string {
  if (typeof content === 'string') {
    return SPECIAL.test(content) ? content.replace(/[&<>"']/g, (char) => `&${ENTITIES[char]};`) : content;
  }
  if (content instanceof Markup) return content.text;
  if (typeof content === 'number') return String(content);
  let text = '';
  for (const each of content || []) text += render(each);
  return text;
}

const compacted = memoizeWeakly((template: TemplateStringsArray) =>
  template.map((piece) => piece.replace(/\n\s*/g, '')),
);

/**
 * A template whose values are escaped. Attribute values must be quoted. A line break in the template
 * is dropped with the indent after it, so keep a space that matters on one line.
 */
export function html(template: TemplateStringsArray, ...values: readonly Content[]): Html {
  const pieces = compacted(template);
  let text = pieces[0] ?? '';
  for (let index = 0; index < values.length; index += 1) text += render(values[index]) + pieces[index + 1];
  return new Markup(text);
}

/** For the project's own constants, never for anything read from a book. */
export function trusted(markup: string): Html {
  return new Markup(markup);
}
