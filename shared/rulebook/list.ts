import { money } from '../core/money.ts';
import type { Basis, Parameter, Value } from './parameter.ts';

/** The words of a parameter that holds a list, such as a row of a table. */
export function wordsOf(list: Value): string[] {
  return String(list)
    .split(/[\s;]+/)
    .filter(Boolean);
}

/** Each may carry a percent sign or a decimal comma. Anything else is NaN. */
export function numbersOf(list: Value): number[] {
  return wordsOf(list).map((word) => {
    const [, digits, percent] = /^(\d+(?:\.\d+)?|\d+,\d{1,2}|0,\d+)(%?)$/.exec(word) ?? [];
    if (digits === undefined) return Number.NaN;
    return money(digits.replace(',', '.'))
      .div(percent ? 100 : 1)
      .toNumber();
  });
}

function numberList(
  initial: string,
  basis: Basis,
  about: string,
  each: string,
  fits: (value: number, before: number) => boolean,
): Parameter<string> {
  const count = wordsOf(initial).length;
  const accepts = (value: Value): boolean => {
    const numbers = numbersOf(value);
    return numbers.length === count && numbers.every((number, index) => fits(number, numbers[index - 1] ?? 0));
  };
  return { initial, basis, about, kind: 'text', range: `${count} ${each}, with spaces between`, accepts };
}

export function rates(initial: string, basis: Basis, about: string): Parameter<string> {
  return numberList(initial, basis, about, 'rates from 0% to 100%', (rate) => rate <= 1);
}

export function amounts(initial: string, basis: Basis, about: string): Parameter<string> {
  return numberList(initial, basis, about, 'amounts', (amount) => amount <= 1e13);
}

/** The upper bounds of a table's bands. */
export function bounds(initial: string, basis: Basis, about: string): Parameter<string> {
  const rises = (bound: number, before: number): boolean => Number.isInteger(bound) && bound > before && bound <= 1000;
  return numberList(initial, basis, about, 'rising whole numbers up to 1000', rises);
}

export function someOf(initial: string, choices: readonly string[], basis: Basis, about: string): Parameter<string> {
  const accepts = (value: Value): boolean => wordsOf(value).every((word) => choices.includes(word));
  return { initial, basis, about, kind: 'text', range: `some of ${choices.join(', ')}, with spaces between`, accepts };
}
