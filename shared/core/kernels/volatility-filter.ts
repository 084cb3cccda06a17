export interface Filter {
  /** Days that a return spans: the margin period of risk. */
  readonly horizon: number;
  readonly lookback: number;
  readonly warmup: number;
  readonly decay: number;
  readonly minScale: number;
}

/** How many levels, ending at T, `filterReturns` reads. */
export function levelsNeeded({ horizon, lookback, warmup }: Filter): number {
  return lookback + Math.max(warmup + 1, horizon);
}

/** Fills `out` with the overlapping simple returns R(t) of the `out.length` days that end at `level[end]`. */
export function horizonReturns(level: Float64Array, horizon: number, end: number, out: Float64Array): void {
  const first = end - out.length + 1;
  if (first < horizon || end >= level.length) {
    throw new RangeError(`returns need levels ${first - horizon} to ${end} of a series of ${level.length}`);
  }
  for (let day = 0; day < out.length; day += 1) {
    out[day] = (level[first + day] as number) / (level[first + day - horizon] as number) - 1;
  }
}

function squaredReturn(level: Float64Array, day: number): number {
  const move = (level[day] as number) / (level[day - 1] as number) - 1;
  return move * move;
}

/**
 * Fills `out` with R(t) c(t) for the `lookback` days that end with `level`, oldest first, and returns σ(T).
 * c(t) = max((σ(T) + s) / 2s, minScale), where s = σ(t − horizon) is the volatility before the move.
 */
export function filterReturns(level: Float64Array, filter: Filter, out: Float64Array): number {
  const { horizon, lookback, warmup, decay, minScale } = filter;
  if (level.length < levelsNeeded(filter) || out.length !== lookback) {
    throw new RangeError(
      `the filter turns ${levelsNeeded(filter)} levels into ${lookback} returns, not ${level.length} into ${out.length}`,
    );
  }
  const first = level.length - lookback;
  let variance = 0;
  for (let day = first - warmup; day < first; day += 1) variance += squaredReturn(level, day);
  variance /= warmup;

  // Until the last pass, `out` holds each day's s².
  out.fill(variance, 0, horizon);
  for (let day = 0; day < lookback; day += 1) {
    variance = decay * variance + (1 - decay) * squaredReturn(level, first + day);
    if (day + horizon < lookback) out[day + horizon] = variance;
  }
  const latest = Math.sqrt(variance);
  for (let day = 0; day < lookback; day += 1) {
    const before = Math.sqrt(out[day] as number);
    const scale = before === 0 ? 1 : (latest + before) / (2 * before);
    const move = (level[first + day] as number) / (level[first + day - horizon] as number) - 1;
    out[day] = move * (scale < minScale && before !== 0 ? minScale : scale);
  }
  return latest;
}
