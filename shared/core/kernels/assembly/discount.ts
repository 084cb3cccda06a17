/** 1/12! down to 1/1!, then the constants of the reduction: loading them is cheaper than building vectors. */
const CONSTANTS: usize = memory.data<f64>([
  1.0 / 479001600,
  1.0 / 39916800,
  1.0 / 3628800,
  1.0 / 362880,
  1.0 / 40320,
  1.0 / 5040,
  1.0 / 720,
  1.0 / 120,
  1.0 / 24,
  1.0 / 6,
  0.5,
  1,
]);

function term(sum: v128, r: v128, index: i32): v128 {
  return f64x2.add(f64x2.mul(sum, r), v128.load64_splat(CONSTANTS + 8 * index));
}

/** e^x = 2^k e^r with |r| ≤ ½ ln 2, and Taylor's series for e^r. It saturates at e^±708 and passes NaN on. */
function exp(exponent: v128): v128 {
  const x = f64x2.pmin(f64x2.pmax(exponent, f64x2.splat(-708)), f64x2.splat(708));
  // Adding 1.5 × 2^52 rounds to a whole number and leaves it, with the exponent's bias, in the low bits.
  const rounder = f64x2.splat(6755399441055744.0 + 1023);
  const shifted = f64x2.add(f64x2.mul(x, f64x2.splat(Math.LOG2E)), rounder);
  const k = f64x2.sub(shifted, rounder);
  // ln 2 in two parts, the first short enough for its product to be exact.
  const coarse = f64x2.sub(x, f64x2.mul(k, f64x2.splat(0.6931471803691238)));
  const r = f64x2.sub(coarse, f64x2.mul(k, f64x2.splat(1.9082149292705877e-10)));
  let sum = v128.load64_splat(CONSTANTS);
  sum = term(term(term(term(sum, r, 1), r, 2), r, 3), r, 4);
  sum = term(term(term(term(sum, r, 5), r, 6), r, 7), r, 8);
  sum = term(term(term(term(sum, r, 9), r, 10), r, 11), r, 11);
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
