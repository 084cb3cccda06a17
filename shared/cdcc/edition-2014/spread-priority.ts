/** A cell of a correlation matrix whose rows and columns are in order of maturity; `first` is the shorter. */
export type Pairing = {
  readonly first: number;
  readonly second: number;
  readonly correlation: number;
};

/** 2014 Risk Manual, Spread Priority: the nearest diagonal, then the highest number, then the lowest maturity. */
export function byDiagonal(a: Pairing, b: Pairing): number {
  return a.second - a.first - (b.second - b.first) || b.correlation - a.correlation || a.first - b.first;
}

/** Every cell above the leading diagonal, in order of priority. */
export function spreadPriority(size: number, correlationOf: (first: number, second: number) => number): Pairing[] {
  const pairings: Pairing[] = [];
  for (let first = 0; first < size; first += 1) {
    for (let second = first + 1; second < size; second += 1) {
      pairings.push({ first, second, correlation: correlationOf(first, second) });
    }
  }
  return pairings.sort(byDiagonal);
}
