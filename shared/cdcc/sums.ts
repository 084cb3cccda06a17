/** Adds a position's loss in each scenario to the running totals. */
export function addLosses(totals: Float64Array, quantity: number, losses: ArrayLike<number>): void {
  for (let scenario = 0; scenario < totals.length; scenario += 1) {
    totals[scenario] = (totals[scenario] as number) + quantity * (losses[scenario] as number);
  }
}

/** The loss of some positions in each scenario. Four are added at a time, in order, which saves most of the stores. */
export function totalLosses(
  scenarios: number,
  held: readonly { quantity: number; losses: Float64Array }[],
): Float64Array {
  const totals = new Float64Array(scenarios);
  const none = { quantity: 0, losses: new Float64Array(scenarios) };
  for (let next = 0; next < held.length; next += 4) {
    const { quantity: p, losses: a } = held[next] ?? none;
    const { quantity: q, losses: b } = held[next + 1] ?? none;
    const { quantity: r, losses: c } = held[next + 2] ?? none;
    const { quantity: s, losses: d } = held[next + 3] ?? none;
    for (let at = 0; at < scenarios; at += 1) {
      totals[at] =
        (totals[at] as number) +
        p * (a[at] as number) +
        q * (b[at] as number) +
        r * (c[at] as number) +
        s * (d[at] as number);
    }
  }
  return totals;
}

/** The index of the largest value, ties to the first. */
export function worstOf(values: ArrayLike<number>): number {
  let worst = 0;
  for (let index = 1; index < values.length; index += 1) {
    if ((values[index] as number) > (values[worst] as number)) worst = index;
  }
  return worst;
}
