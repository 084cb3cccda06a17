/**
 * Adds Σ value × row over a panel of 16 scenarios to each portfolio's sums, which stay in registers. Holdings follow
 * one another in `rows` (addresses in the panel) and `values`; `counts` says how many each portfolio has.
 */
export function sumPanel(portfolios: i32, counts: usize, rows: usize, values: usize, sums: usize): void {
  for (let portfolio = 0; portfolio < portfolios; portfolio += 1) {
    const out = sums + 128 * portfolio;
    let s0 = v128.load(out, 0);
    let s1 = v128.load(out, 16);
    let s2 = v128.load(out, 32);
    let s3 = v128.load(out, 48);
    let s4 = v128.load(out, 64);
    let s5 = v128.load(out, 80);
    let s6 = v128.load(out, 96);
    let s7 = v128.load(out, 112);
    for (const end = rows + 4 * load<usize>(counts + 4 * portfolio); rows < end; rows += 4, values += 8) {
      const row = load<usize>(rows);
      const value = v128.load64_splat(values);
      s0 = f64x2.add(s0, f64x2.mul(value, v128.load(row, 0)));
      s1 = f64x2.add(s1, f64x2.mul(value, v128.load(row, 16)));
      s2 = f64x2.add(s2, f64x2.mul(value, v128.load(row, 32)));
      s3 = f64x2.add(s3, f64x2.mul(value, v128.load(row, 48)));
      s4 = f64x2.add(s4, f64x2.mul(value, v128.load(row, 64)));
      s5 = f64x2.add(s5, f64x2.mul(value, v128.load(row, 80)));
      s6 = f64x2.add(s6, f64x2.mul(value, v128.load(row, 96)));
      s7 = f64x2.add(s7, f64x2.mul(value, v128.load(row, 112)));
    }
    v128.store(out, s0, 0);
    v128.store(out, s1, 16);
    v128.store(out, s2, 32);
    v128.store(out, s3, 48);
    v128.store(out, s4, 64);
    v128.store(out, s5, 80);
    v128.store(out, s6, 96);
    v128.store(out, s7, 112);
  }
}

/** Copies 16 scenarios from each of `count` rows that lie `stride` bytes apart. */
export function gatherPanel(count: i32, from: usize, stride: usize, panel: usize): void {
  for (const end = panel + 128 * count; panel < end; panel += 128, from += stride) {
    for (let at: usize = 0; at < 128; at += 32) {
      v128.store(panel + at, v128.load(from + at));
      v128.store(panel + at, v128.load(from + at, 16), 16);
    }
  }
}
