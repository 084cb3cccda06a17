export function sumOf<Item>(items: readonly Item[], amountOf: (item: Item) => number): number {
  let total = 0;
  for (const item of items) total += amountOf(item);
  return total;
}

/** Adds a position's loss in each scenario to the running totals. */
export function addLosses(totals: Float64Array, quantity: number, losses: ArrayLike<number>): void {
  for (let scenario = 0; scenario < totals.length; scenario += 1) {
    totals[scenario] = (totals[scenario] as number) + quantity * (losses[scenario] as number);
  }
}

/** The index of the largest value, ties to the first. */
export function worstOf(values: ArrayLike<number>): number {
  let worst = 0;
  for (let index = 1; index < values.length; index += 1) {
    if ((values[index] as number) > (values[worst] as number)) worst = index;
  }
  return worst;
}
