import { contributionTable } from '../core/contributions.ts';
import { type Cell, type CellUnit, type Table, type Text, text } from '../core/figure.ts';
import type { Money } from '../core/money.ts';

export type Column = Table['columns'][number];

export function column(name: string, en: string, fr: string, unit: CellUnit = 'CAD'): Column {
  return { name, label: text(en, fr), unit };
}

export const ACCOUNT: Column = column('account', 'Account', 'Compte', 'text');
export const GROUP: Column = column('group', 'Group', 'Groupe', 'text');
export const SCENARIO: Column = column('scenario', 'Scenario', 'Scénario', 'text');
export const SECURITY: Column = column('security', 'Security', 'Titre', 'text');
export const NOMINAL: Column = column('nominal', 'Nominal', 'Valeur nominale', 'number');
export const LOSS: Column = column('loss', 'Loss', 'Perte');
export const MARGIN: Column = column('margin', 'Margin', 'Marge');

/** A quantity or rate as a cell, without binary noise. */
export function plain(value: number): string {
  return Number.isSafeInteger(value)
    ? String(value)
    : value
        .toFixed(8)
        .replace(/\.?0+$/, '')
        .replace(/^-0$/, '0');
}

/** A position's part in a figure, or that of a spread. */
export interface Contribution {
  readonly label: Cell;
  readonly quantity?: number | undefined;
  readonly amount: number;
  /** Given where a table spans accounts. */
  readonly account?: string;
}

const POSITION = column('position', 'Position', 'Position', 'text');
const QUANTITY = column('quantity', 'Quantity', 'Quantité', 'number');
const TITLE: Text = text('Contributions', 'Contributions');

/** The `detail` largest, then the rest in one row, adding up to the figure. */
export function contributionsTable(contributions: readonly Contribution[], total: Money, detail: number): Table {
  if (detail === 0) return { name: 'contributions', title: TITLE, columns: [], rows: [] };
  const spansAccounts = contributions.some(({ account }) => account !== undefined);
  const cellsOf = (index: number): Cell[] => {
    const { label = '', quantity, account = '' } = contributions[index] ?? {};
    return [label, ...(spansAccounts ? [account] : []), quantity === undefined ? '' : plain(quantity)];
  };
  const columns = spansAccounts ? [POSITION, ACCOUNT, QUANTITY] : [POSITION, QUANTITY];
  const amounts = contributions.map(({ amount }) => amount);
  return contributionTable({ name: 'contributions', title: TITLE, columns, amounts, cellsOf }, total, detail);
}

/** A table with no rows says nothing. */
export function nonEmpty(...tables: readonly Table[]): Table[] {
  return tables.filter(({ rows }) => rows.length > 0);
}
