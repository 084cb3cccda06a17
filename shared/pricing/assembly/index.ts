// An American put on a binomial tree. Up and down are equally likely and the whole lattice follows the
// forward, so no volatility is too low for the rates: a node `level` jumps above the middle at `step` has
// the price spot × growth^step × e^(level × jump). Only even steps are stored, with node n at level 2n − width.
import { normalCdf } from '../normal';

/** Nodes beyond this many standard deviations are not rolled back: 7 paths in a million reach them. */
const REACH: f64 = 4.5;
/** Enough for that reach at 50,000 steps. */
const MAX_WIDTH: i32 = 1024;
/** Beyond this many standard deviations from the strike, the last step is as good as certain. */
const CERTAIN: f64 = 5.0;

// Both have two more nodes at each end.
const PRICES: usize = memory.data(8 * MAX_WIDTH + 32, 16) + 16;
const VALUES: usize = memory.data(8 * MAX_WIDTH + 32, 16) + 16;

/** Two neighbours, one from the end of a pair and one from the start of the next. */
function straddle(below: v128, above: v128): v128 {
  return v128.shuffle<f64>(below, above, 1, 2);
}

/** The better of holding, and of exercising at `drift` × `prices`. */
function better(held: v128, strike: v128, drift: v128, prices: v128): v128 {
  return f64x2.pmax(held, f64x2.sub(strike, f64x2.mul(drift, prices)));
}

/** `steps` is odd. The last of them is priced by Black-Scholes, which smooths the kink at the strike. */
export function americanPut(
  spot: f64,
  strike: f64,
  rate: f64,
  dividendYield: f64,
  volatility: f64,
  years: f64,
  steps: i32,
): f64 {
  const dt = years / f64(steps);
  const jump = volatility * Math.sqrt(dt);
  const width = min(min(steps + 1, 2 * i32(Math.ceil((REACH * Math.sqrt(f64(steps))) / 2))), MAX_WIDTH);
  const up = Math.exp(jump);
  const discount = Math.exp(-rate * dt);
  const payout = Math.exp(-dividendYield * dt);
  const growth = (2 * payout) / (discount * (up + 1 / up));
  const logDrift = f64(steps - 1) * Math.log(growth);
  let drift = Math.exp(logDrift);

  let price = spot * Math.exp(-f64(width + 4) * jump);
  const middle = (Math.log(spot / strike) + logDrift + (rate - dividendYield) * dt) / jump - jump / 2;
  for (let node = -2; node < width + 2; node += 1, price *= up * up) {
    const underlying = price * drift;
    const d2 = middle + f64(2 * node - width);
    let held: f64 = 0;
    if (d2 + jump < -CERTAIN) held = strike * discount - underlying * payout;
    else if (d2 < CERTAIN) held = strike * discount * normalCdf(-d2) - underlying * payout * normalCdf(-d2 - jump);
    store<f64>(PRICES + 8 * node, price);
    store<f64>(VALUES + 8 * node, held > strike - underlying ? held : strike - underlying);
  }

  // Two steps a pass. The odd one never leaves the registers, and is kept undivided by the weight to save a product.
  const weight = discount / 2;
  const weights = f64x2.splat(weight * weight);
  const evenStrike = f64x2.splat(strike);
  const oddStrike = f64x2.splat(strike / weight);
  const shrink = 1 / (growth * growth);
  const lift = (growth * up) / weight;
  for (let step = steps - 3; step >= 0; step -= 2) {
    drift *= shrink;
    const evenDrift = f64x2.splat(drift);
    const oddDrift = f64x2.splat(drift * lift);
    const from = usize(8 * (max(0, (width - step) >> 1) & ~1));
    const to = usize(8 * min(width, ((width + step) >> 1) + 1));
    const first = v128.load(from, VALUES - 16);
    let here = v128.load(from, VALUES);
    let below = better(f64x2.add(first, straddle(first, here)), oddStrike, oddDrift, v128.load(from, PRICES - 16));
    for (let at = from; at < to; at += 16) {
      const next = v128.load(at, VALUES + 16);
      const prices = v128.load(at, PRICES);
      const odd = better(f64x2.add(here, straddle(here, next)), oddStrike, oddDrift, prices);
      const held = f64x2.mul(weights, f64x2.add(straddle(below, odd), odd));
      v128.store(at, better(held, evenStrike, evenDrift, prices), VALUES);
      below = odd;
      here = next;
    }
  }
  return load<f64>(VALUES + 4 * width);
}
