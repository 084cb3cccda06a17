import { kernels, workspace } from './workspace.ts';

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
  const [levels, variances, scaled] = workspace(levelsNeeded(filter), horizon + lookback, lookback);
  levels.set(level.subarray(level.length - levels.length));
  const window = levels.byteOffset + 8 * (levels.length - lookback);
  const latest = kernels().filterReturns(
    window,
    horizon,
    lookback,
    warmup,
    decay,
    minScale,
    variances.byteOffset,
    scaled.byteOffset,
  );
  out.set(scaled);
  return latest;
}
