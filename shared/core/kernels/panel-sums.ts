import { kernels, workspace } from './workspace.ts';

/** Scenarios in a panel. That many of every held row fit in the processor's cache; all of them would not. */
export const PANEL = 16;

/** Holdings of numbered rows. They are added up in this order, so give them in one that the input's cannot change. */
export interface Portfolio {
  readonly rows: ArrayLike<number>;
  readonly values: ArrayLike<number>;
}

export interface RowSource {
  readonly rows: number;
  readonly columns: number;
  /** Workspace that the source needs for itself, given how many rows are held. */
  spare(held: number): number;
  /** Returns the function that fills `panel` with `width` columns from `first` on, PANEL places per held row. */
  filler(held: readonly number[], panel: Float64Array, spare: Float64Array): (first: number, width: number) => void;
}

/** The rows that anyone holds, ascending, and each one's place among them. */
export function heldRows(portfolios: readonly Portfolio[], count: number): { held: number[]; places: Int32Array } {
  const places = new Int32Array(count);
  for (const { rows, values } of portfolios) {
    if (rows.length !== values.length) throw new RangeError(`${rows.length} rows with ${values.length} values`);
    for (let index = 0; index < rows.length; index += 1) {
      const row = rows[index] as number;
      if (places[row] === undefined) throw new RangeError(`no row ${row} among ${count}`);
      places[row] = 1;
    }
  }
  const held: number[] = [];
  for (let row = 0; row < count; row += 1) {
    if (places[row] === 1) places[row] = held.push(row) - 1;
  }
  return { held, places };
}

/** Σ value × row, for each portfolio. No bit of it depends on the other portfolios or rows. */
export function panelSums(portfolios: readonly Portfolio[], source: RowSource): Float64Array[] {
  const { held, places } = heldRows(portfolios, source.rows);
  const holdings = portfolios.reduce((count, { rows }) => count + rows.length, 0);
  const [panel, sums, values, integers, spare] = workspace(
    held.length * PANEL,
    portfolios.length * PANEL,
    holdings,
    Math.ceil((portfolios.length + holdings) / 2),
    source.spare(held.length),
  );
  const counts = new Uint32Array(integers.buffer, integers.byteOffset, portfolios.length);
  const addresses = new Uint32Array(integers.buffer, counts.byteOffset + counts.byteLength, holdings);
  const start = panel.byteOffset;
  let next = 0;
  for (const [index, { rows, values: amounts }] of portfolios.entries()) {
    counts[index] = rows.length;
    values.set(amounts, next);
    for (let holding = 0; holding < rows.length; holding += 1, next += 1) {
      addresses[next] = start + 8 * PANEL * (places[rows[holding] as number] as number);
    }
  }

  const fill = source.filler(held, panel, spare);
  const totals = portfolios.map(() => new Float64Array(source.columns));
  for (let first = 0; first < source.columns; first += PANEL) {
    const width = Math.min(PANEL, source.columns - first);
    fill(first, width);
    sums.fill(0);
    kernels().sumPanel(portfolios.length, counts.byteOffset, addresses.byteOffset, values.byteOffset, sums.byteOffset);
    copyOut(sums, totals, first, width);
  }
  return totals;
}

export function copyOut(sums: Float64Array, totals: readonly Float64Array[], first: number, width: number): void {
  for (let index = 0; index < totals.length; index += 1) {
    const total = totals[index] as Float64Array;
    for (let lane = 0; lane < width; lane += 1) total[first + lane] = sums[index * PANEL + lane] as number;
  }
}
