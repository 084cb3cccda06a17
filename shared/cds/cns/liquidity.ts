import type { PriceSeries, Series } from '../../book/market/market.ts';
import { nth } from '../../core/collections.ts';
import type { Rules } from '../../rulebook/rulebook.ts';

export type LiquidityClass = 'highlyLiquid' | 'liquid' | 'lessLiquid' | 'illiquid';

export interface Liquidity {
  /** Average daily volume, in shares. */
  readonly adv: number;
  /** Average daily traded value, in CAD. */
  readonly dollarAdv: number;
  readonly tradedShare: number;
  /** The mean (ask − bid) / mid, where there are quotes. */
  readonly quotedSpread: number | undefined;
}

/** Over the last `days`, or since the first price. `fx` is for a USD security. An unknown volume counts as none. */
export function liquidityOf({ close, volume, spread }: PriceSeries, days: number, fx?: Series): Liquidity {
  const count = Math.min(days, close.length);
  let [shares, dollars, traded, spreads, quoted] = [0, 0, 0, 0, 0];
  for (let back = 1; back <= count; back += 1) {
    const day = close.length - back;
    const sold = nth(volume, day);
    if (sold > 0) {
      shares += sold;
      dollars += sold * nth(close, day) * (fx ? nth(fx.values, Math.max(0, fx.values.length - back)) : 1);
      traded += 1;
    }
    if (spread && nth(spread, day) >= 0) {
      spreads += nth(spread, day);
      quoted += 1;
    }
  }
  return {
    adv: shares / count,
    dollarAdv: dollars / count,
    tradedShare: traded / count,
    quotedSpread: quoted > 0 ? spreads / quoted : undefined,
  };
}

/** CDS Risk Procedures §3.5. */
export function liquidityClass(dollarAdv: number, rules: Rules): LiquidityClass {
  const classes = ['highlyLiquid', 'liquid', 'lessLiquid'] as const;
  return classes.find((name) => dollarAdv > rules.get(`cns.${name}Adv`)) ?? 'illiquid';
}
