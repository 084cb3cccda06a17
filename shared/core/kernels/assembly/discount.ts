// Loading a constant is cheaper than building its vector.
const TAYLOR: usize = memory.data<f64>([
  1,
  1,
  1.0 / 2,
  1.0 / 6,
  1.0 / 24,
  1.0 / 120,
  1.0 / 720,
  1.0 / 5040,
  1.0 / 40320,
  1.0 / 362880,
  1.0 / 3628800,
  1.0 / 39916800,
  1.0 / 479001600,
]);
const LIMITS: usize = memory.data<f64>([-708, 708]);
const LOG2_E: usize = memory.data<f64>([Math.LOG2E]);
/** Adding 1.5 × 2^52 rounds to a whole number and leaves it, with the exponent's bias, in the low bits. */
const ROUNDER: usize = memory.data<f64>([6755399441055744.0 + 1023]);
/** In two parts, the first short enough for its products to be exact. */
const LN_2: usize = memory.data<f64>([0.6931471803691238, 1.9082149292705877e-10]);

function constant(table: usize, index: i32): v128 {
  return v128.load64_splat(table + 8 * index);
}

function plusProduct(a: v128, b: v128, c: v128): v128 {
  return f64x2.add(a, f64x2.mul(b, c));
}

/** Two terms of the series, from the `power`th, divided by that power of r. */
function pair(power: i32, r: v128): v128 {
  return plusProduct(constant(TAYLOR, power), constant(TAYLOR, power + 1), r);
}

/** e^x = 2^k e^r with |r| ≤ ½ ln 2, and Taylor's series for e^r. It saturates at e^±708 and passes NaN on. */
function exp(exponent: v128): v128 {
  const x = f64x2.pmin(f64x2.pmax(exponent, constant(LIMITS, 0)), constant(LIMITS, 1));
  const shifted = plusProduct(constant(ROUNDER, 0), x, constant(LOG2_E, 0));
  const k = f64x2.sub(shifted, constant(ROUNDER, 0));
  const r = f64x2.sub(f64x2.sub(x, f64x2.mul(k, constant(LN_2, 0))), f64x2.mul(k, constant(LN_2, 1)));
  // Summed as a tree, so that the terms do not wait for one another.
  const r2 = f64x2.mul(r, r);
  const r4 = f64x2.mul(r2, r2);
  const low = plusProduct(pair(1, r), pair(3, r), r2);
  const middle = plusProduct(pair(5, r), pair(7, r), r2);
  const high = plusProduct(pair(9, r), pair(11, r), r2);
  const sum = plusProduct(constant(TAYLOR, 0), plusProduct(low, plusProduct(middle, high, r4), r4), r);
  return f64x2.mul(sum, i64x2.shl(shifted, 52));
}

/**
 * Fills a panel with a row of 16 discount factors per payment date. `rates` has a row of 16 per tenor, and
 * `dates` four numbers per date: the tenor below, the tenor above, the share of the way between them, and years.
 */
export function discountPanel(count: i32, dates: usize, rates: usize, panel: usize): void {
  for (let date = 0; date < count; date += 1, dates += 32, panel += 128) {
    const low = rates + 128 * usize(load<f64>(dates, 0));
    const high = rates + 128 * usize(load<f64>(dates, 8));
    const share = v128.load64_splat(dates, 16);
    const time = f64x2.neg(v128.load64_splat(dates, 24));
    for (let at: usize = 0; at < 128; at += 16) {
      const below = v128.load(low + at);
      const rate = f64x2.add(below, f64x2.mul(share, f64x2.sub(v128.load(high + at), below)));
      v128.store(panel + at, exp(f64x2.mul(rate, time)));
    }
  }
}
