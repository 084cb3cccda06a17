import { groupBy, sumOf } from '../../core/collections.ts';
import { interpolate, naturalSpline } from '../../pricing/interpolation.ts';

export interface SurfacePoint {
  /** To expiry. */
  readonly days: number;
  readonly strike: number;
  readonly volatility: number;
}

export type Surface = (days: number, strike: number) => number;

function ascending(points: readonly SurfacePoint[], by: 'days' | 'strike'): [number, SurfacePoint[]][] {
  return [...groupBy(points, (point) => point[by])].sort(([a], [b]) => a - b);
}

/** Series that share a strike, such as two contract sizes, count as one at their mean. */
function smile(points: readonly SurfacePoint[]): (strike: number) => number {
  const strikes = ascending(points, 'strike');
  return naturalSpline(
    strikes.map(([strike]) => strike),
    strikes.map(([, same]) => sumOf(same, ({ volatility }) => volatility) / same.length),
  );
}

/** CDCC Risk Manual §6.4: a natural cubic spline over each expiry's strikes, linear in time, flat outside both. */
export function volatilitySurface(points: readonly SurfacePoint[]): Surface | undefined {
  if (points.length === 0) return undefined;
  const expiries = ascending(points, 'days');
  const knots = expiries.map(([days]) => days);
  const smiles = expiries.map(([, series]) => smile(series));
  return (days, strike) =>
    interpolate(
      knots,
      smiles.map((at) => at(strike)),
      days,
    );
}
