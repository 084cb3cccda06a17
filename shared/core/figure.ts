import type { IsoDate } from './dates.ts';
import { type Currency, cents, type Money, money, plainlyRounded, sum } from './money.ts';

export type Language = 'en' | 'fr';

/** Words that a participant reads. */
export type Text = Readonly<Record<Language, string>>;

/** A `ratio` is a fraction, shown as a percentage; a `number` is shown as it is. */
export type Unit = Currency | 'ratio' | 'number';

/** What a figure is, whatever its amount. The name is a public contract. */
export interface FigureKind {
  readonly name: string;
  readonly label: Text;
  /** The section of the manual, such as `CDS Risk Procedures §9.5`. */
  readonly rule: string;
  readonly unit: Unit;
}

/** A node of a result. Every node is a row of `--format csv`, so (item, name) must tell it apart. */
export interface Figure extends FigureKind {
  /** A ledger, account or security; blank for a total. */
  readonly item: string;
  /** Decimal text: money has two decimals. */
  readonly value: string;
  /** They add up to the value exactly. */
  readonly parts?: readonly Figure[];
  readonly workings?: Workings;
}

/** How a figure came about. Statements and `explain` show it; nothing is calculated from it. */
export interface Workings {
  /** The rule in words or symbols, in terms of the inputs. */
  readonly formula?: Text;
  readonly inputs?: readonly Fact[];
  readonly tables?: readonly Table[];
  readonly distribution?: Distribution;
}

export type CellUnit = Unit | 'date' | 'time' | 'text';

/** Numbers are decimal text, dates ISO, times Toronto. Blank is an empty cell. */
export type Cell = string | Text;

export interface Fact {
  readonly label: Text;
  readonly unit: CellUnit;
  readonly value: Cell;
}

export interface Table {
  /** Stable, in kebab case, for programs. */
  readonly name: string;
  readonly title: Text;
  readonly columns: readonly { readonly name: string; readonly label: Text; readonly unit: CellUnit }[];
  readonly rows: readonly (readonly Cell[])[];
}

/** A histogram of scenario losses in equal bins, and the loss at which the tail starts. */
export interface Distribution {
  readonly from: number;
  readonly to: number;
  readonly counts: readonly number[];
  readonly cutoff: number;
  readonly cutoffDate?: IsoDate;
}

export function text(en: string, fr: string): Text {
  return { en, fr };
}

export function figureKind(name: string, label: Text, rule: string, unit: Unit = 'CAD'): FigureKind {
  return { name, label, rule, unit };
}

export function isMoney(unit: CellUnit): unit is Currency {
  return unit === 'CAD' || unit === 'USD';
}

/** Money is rounded half up to the cent; other numbers keep ten decimals at most. */
export function decimalText(amount: Money | number, unit: Unit): string {
  if (isMoney(unit)) return (typeof amount === 'number' && plainlyRounded(amount, 2)) || cents(amount).toFixed(2);
  if (Number.isSafeInteger(amount)) return String(amount);
  const plain = typeof amount === 'number' && plainlyRounded(amount, 10);
  return plain ? plain.replace(/\.?0+$/, '') : money(amount).toDecimalPlaces(10).toFixed();
}

export function figure(kind: FigureKind, item: string, amount: Money | number, workings?: Workings): Figure {
  const { name, label, rule, unit } = kind;
  return { name, label, rule, unit, item, value: decimalText(amount, unit), ...(workings && { workings }) };
}

/** The sum of figures that are already rounded, so that a statement always adds up. */
export function total(kind: FigureKind, item: string, parts: readonly Figure[], workings?: Workings): Figure {
  const { name, label, rule, unit } = kind;
  const exact = sumOfTexts(parts.map(({ value }) => value));
  const value = isMoney(unit) && WHOLE_CENTS.test(exact) ? exact : decimalText(money(exact), unit);
  return workings
    ? { name, label, rule, unit, item, value, workings, parts }
    : { name, label, rule, unit, item, value, parts };
}

const WHOLE_CENTS = /^-?\d{1,11}\.\d\d$/;

/**
 * The exact sum of some decimal texts. Amounts of money are added as whole cents, which binary numbers hold
 * exactly and much more quickly, and then have two decimals.
 */
export function sumOfTexts(values: readonly string[]): string {
  let pennies = 0;
  for (const value of values) {
    pennies += WHOLE_CENTS.test(value) ? Math.round(Number(value) * 100) : Number.NaN;
    if (!(Math.abs(pennies) < 1e13)) return sum(values.map(money)).toFixed();
  }
  return decimalText(pennies / 100, 'CAD');
}

export function amountOf(figure: Figure): Money {
  return money(figure.value);
}

export function fact(label: Text, amount: Money | number, unit: Unit = 'CAD'): Fact {
  return { label, unit, value: decimalText(amount, unit) };
}

/** Every figure of the trees once, parents before their parts. */
export function flatten(figures: readonly Figure[]): Figure[] {
  const seen = new Map<string, Figure>();
  const visit = (each: Figure): void => {
    const key = `${each.name} ${each.item}`;
    const twin = seen.get(key);
    if (twin && twin.value !== each.value) throw new RangeError(`${key} is both ${twin.value} and ${each.value}`);
    if (!twin) seen.set(key, each);
    each.parts?.forEach(visit);
  };
  figures.forEach(visit);
  return [...seen.values()];
}

export function findFigure(figures: readonly Figure[], name: string, item = ''): Figure | undefined {
  for (const each of figures) {
    const found = each.name === name && each.item === item ? each : findFigure(each.parts ?? [], name, item);
    if (found) return found;
  }
  return undefined;
}
