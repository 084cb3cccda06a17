export interface Search {
  /** Negative at 0, and positive past the root. */
  excess(x: number): number;
  /** An estimate of its slope. */
  slope(x: number): number;
  readonly start: number;
  readonly limit: number;
  readonly tolerance: number;
}

/** After this many tries the search only widens to the limit or halves its interval, so it must end. */
const SECANT_TRIES = 20;

/** Secant steps, kept inside an interval known to hold the root. Undefined if the root is past the limit. */
export function positiveRoot({ excess, slope, start, limit, tolerance }: Search): number | undefined {
  let [low, high] = [0, Number.POSITIVE_INFINITY];
  let [x, last, lastValue] = [start, 0, 0];
  for (let tries = 0; ; tries += 1) {
    const value = excess(x);
    if (Number.isNaN(value)) throw new RangeError(`the search for a root met NaN at ${x}`);
    if (value === 0) return x;
    if (value > 0) high = x;
    else if (x >= limit) return undefined;
    else low = x;
    if (high - low < tolerance * Math.max(1, x)) return high;

    const next = x - value / (tries === 0 ? slope(x) : (value - lastValue) / (x - last));
    const ceiling = Math.min(high, 4 * x, limit);
    const trusted = tries < SECANT_TRIES && next > low && next < ceiling;
    // A secant from far off can be steep enough to make any step small, so the slope here must agree.
    if (trusted && Math.abs(next - x) < tolerance && Math.abs(value) < tolerance * slope(x)) return next;
    [last, lastValue] = [x, value];
    if (trusted) x = next;
    else x = Number.isFinite(high) ? (low + high) / 2 : ceiling;
  }
}
