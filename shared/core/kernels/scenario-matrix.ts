/** Holdings of the matrix's rows. They are added up in this order, so give them in one that the input's cannot change. */
export interface Portfolio {
  readonly rows: ArrayLike<number>;
  readonly values: ArrayLike<number>;
}

/** A row per instrument and a column per scenario. Keep one and `reset` it, and its memory is used again. */
export class ScenarioMatrix {
  #cells = new Float64Array(0);
  #rows = 0;
  #columns = 0;

  /** Gives the matrix a shape, all zeros. Views of earlier rows are void. */
  reset(rows: number, columns: number): this {
    if (rows * columns > this.#cells.length) this.#cells = new Float64Array(rows * columns);
    else this.#cells.fill(0);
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
    return portfolios.map(({ rows, values }) => {
      const total = new Float64Array(this.#columns);
      for (let held = 0; held < rows.length; held += 1) {
        const [row, value] = [this.row(rows[held] as number), values[held] as number];
        for (let column = 0; column < total.length; column += 1) {
          total[column] = (total[column] as number) + value * (row[column] as number);
        }
      }
      return total;
    });
  }
}
