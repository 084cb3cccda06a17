// Days are taken two at a time, so one number past the end of each array may be read or written.

/**
 * `window` is the address of the level on the window's first day. Writes R(t) c(t) to `out` and returns σ(T).
 * `variances` has room for `horizon` + `lookback` numbers.
 */
export function filterReturns(
  window: usize,
  horizon: i32,
  lookback: i32,
  warmup: i32,
  decay: f64,
  minScale: f64,
  variances: usize,
  out: usize,
): f64 {
  let variance: f64 = 0;
  for (let day = window - 8 * warmup; day < window; day += 8) {
    const move = load<f64>(day) / load<f64>(day - 8) - 1;
    variance += move * move;
  }
  variance /= f64(warmup);

  // Each σ² is stored `horizon` days late, where it is the s² of that day's return.
  const span = usize(8 * horizon);
  const end = usize(8 * lookback);
  for (let at: usize = 0; at < span; at += 8) store<f64>(variances + at, variance);
  const one = f64x2.splat(1);
  const weight = f64x2.splat(1 - decay);
  for (let at: usize = 0; at < end; at += 16) {
    const moves = f64x2.sub(f64x2.div(v128.load(window + at), v128.load(window + at - 8)), one);
    const news = f64x2.mul(weight, f64x2.mul(moves, moves));
    const first = f64x2.extract_lane(news, 0);
    store<f64>(variances + span + at, decay * variance + first);
    // The second day does not wait for the first.
    variance = decay * decay * variance + (decay * first + f64x2.extract_lane(news, 1));
    store<f64>(variances + span + at, variance, 8);
  }

  const latest = Math.sqrt(load<f64>(variances + span + end - 8));
  const now = f64x2.splat(latest);
  const floor = f64x2.splat(minScale);
  for (let at: usize = 0; at < end; at += 16) {
    const before = f64x2.sqrt(v128.load(variances + at));
    const still = f64x2.eq(before, f64x2.splat(0));
    // R and c are both fractions, so one division serves for their product.
    const under = v128.bitselect(one, f64x2.add(before, before), still);
    const over = v128.bitselect(one, f64x2.pmax(f64x2.add(now, before), f64x2.mul(floor, under)), still);
    const start = v128.load(window + at - span);
    const change = f64x2.sub(v128.load(window + at), start);
    v128.store(out + at, f64x2.div(f64x2.mul(change, over), f64x2.mul(start, under)));
  }
  return latest;
}
