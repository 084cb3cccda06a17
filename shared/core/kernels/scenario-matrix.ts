import { PANEL, type Portfolio, panelSums } from './panel-sums.ts';

export type { Portfolio };

/** A row per instrument and a column per scenario. Keep one and `reset` it, and its memory is used again. */
export class ScenarioMatrix {
  #cells = new Float64Array(0);
  #rows = 0;
  #columns = 0;

  /** Gives the matrix a shape, all zeros. Views of earlier rows are void. */
  reset(rows: number, columns: number): this {
    if (rows * columns > this.#cells.length) this.#cells = new Float64Array(rows * columns);
    else this.#cells.fill(0, 0, rows * columns);
    [this.#rows, this.#columns] = [rows, columns];
    return this;
  }

  /** A view to write or read, good until the next `reset`. */
  row(index: number): Float64Array {
    if (!(index >= 0 && index < this.#rows)) throw new RangeError(`no row ${index} among ${this.#rows}`);
    return this.#cells.subarray(index * this.#columns, (index + 1) * this.#columns);
  }

  /** Σ value × row, for each portfolio. No bit of it depends on the other portfolios or rows. */
  profits(portfolios: readonly Portfolio[]): Float64Array[] {
    const [cells, columns] = [this.#cells, this.#columns];
    return panelSums(portfolios, {
      rows: this.#rows,
      columns,
      spare: (): number => 0,
      filler: (held, panel) => (first, width) => copyColumns(cells.subarray(first), columns, held, width, panel),
    });
  }
}

function copyColumns(
  cells: Float64Array,
  stride: number,
  rows: readonly number[],
  width: number,
  panel: Float64Array,
): void {
  for (let place = 0; place < rows.length; place += 1) {
    const from = (rows[place] as number) * stride;
    for (let lane = 0; lane < width; lane += 1) panel[place * PANEL + lane] = cells[from + lane] as number;
  }
}
