import type { CdccPosition } from '../../book/tables/cdcc.ts';
import { groupBy, nth, sortedByKey, sumOf } from '../../core/collections.ts';
import { cents, type Money } from '../../core/money.ts';
import type { Checks } from '../checked.ts';
import { addLosses, worstOf } from '../sums.ts';
import { type ContractRisk, isOption, type SpanParameters } from './parameters.ts';
import type { ScanScenario } from './risk-array.ts';
import { type FormedSpread, interSpreads, intraSpreads } from './spreads.ts';

export interface Holding {
  readonly risk: ContractRisk;
  /** The margined quantity. */
  readonly quantity: number;
  /** The rows behind a contract's quantity. An unsettled item has none. */
  readonly rows?: readonly CdccPosition[];
}

interface Scan {
  readonly commodity: string;
  /** OTC options have a longer margin period, so they offset nothing that is listed. */
  readonly otc: boolean;
  readonly holdings: readonly Holding[];
  /** The holdings' risk arrays, added up. */
  readonly sums: Float64Array;
  /** The index of the active scenario. */
  readonly active: number;
  readonly scanningRisk: number;
  /** Σ quantity and Σ quantity × PSR of its futures, share futures apart. */
  readonly futures: { readonly quantity: number; readonly scanRange: number };
}

/** `amount` is the spread's charge, or its credit to this commodity. */
export type SpreadAmount = FormedSpread & { readonly amount: number };

export interface CommodityMargin extends Scan {
  readonly intra: readonly SpreadAmount[];
  readonly inter: readonly SpreadAmount[];
  readonly charge: number;
  readonly credit: number;
  readonly minimum: number;
  readonly margin: Money;
}

function scan(commodity: string, otc: boolean, holdings: readonly Holding[], scenarios: number): Scan {
  const sums = new Float64Array(scenarios);
  for (const { risk, quantity } of holdings) addLosses(sums, quantity, risk.riskArray);
  const active = worstOf(sums);
  const held = holdings.filter(({ risk }) => risk.type === 'future');
  const futures = {
    quantity: sumOf(held, ({ quantity }) => quantity),
    scanRange: sumOf(held, ({ risk, quantity }) => quantity * risk.priceScanRange),
  };
  return { commodity, otc, holdings, sums, active, scanningRisk: Math.max(0, nth(sums, active)), futures };
}

/** The net futures that the commodity's other positions have not already hedged. */
function unhedgedFutures({ sums, futures }: Scan, scenarios: readonly ScanScenario[]): number {
  if (futures.scanRange === 0) return 0;
  const fullMoves = scenarios.flatMap(({ price, weight }, index) =>
    Math.abs(price) === 1 && weight === 1 ? [-price * nth(sums, index)] : [],
  );
  const linearLoss = sumOf(fullMoves, (loss) => loss) / fullMoves.length;
  return futures.quantity * Math.min(1, Math.max(0, linearLoss / futures.scanRange));
}

export function shortOptionMinimum({ risk, quantity }: Holding): number {
  return isOption(risk) && quantity < 0 ? risk.shortOptionMinimum * -quantity * risk.priceScanRange : 0;
}

function commodityMargin(
  scanned: Scan,
  formed: readonly FormedSpread[],
  shared: readonly FormedSpread[],
): CommodityMargin {
  const { commodity, otc, holdings, sums, active, scanningRisk, futures } = scanned;
  const intra = formed.map((each) => ({ ...each, amount: each.count * each.rate }));
  const inter = shared.flatMap((each) =>
    each.spread.legs
      .filter(({ id }) => id === commodity)
      .map(({ ratio }) => ({
        ...each,
        amount: each.rate * each.count * Math.abs((ratio * futures.scanRange) / futures.quantity),
      })),
  );
  const charge = sumOf(intra, ({ amount }) => amount);
  const credit = Math.min(
    scanningRisk,
    sumOf(inter, ({ amount }) => amount),
  );
  const minimum = sumOf(holdings, shortOptionMinimum);
  const margin = cents(Math.max(scanningRisk + charge - credit, minimum));
  return {
    commodity,
    otc,
    holdings,
    sums,
    active,
    scanningRisk,
    futures,
    intra,
    inter,
    charge,
    credit,
    minimum,
    margin,
  };
}

/** CDCC Risk Manual §6.1: one account's margin in each Combined Commodity. */
export function spanMargins(
  holdings: readonly Holding[],
  parameters: SpanParameters,
  checks: Checks,
): CommodityMargin[] {
  const { scenarios } = parameters;
  const scans = sortedByKey(groupBy(holdings, ({ risk }) => risk.commodity)).flatMap(([commodity, all]) =>
    [false, true].flatMap((otc) => {
      const held = all.filter(({ risk }) => risk.otc === otc);
      return held.length > 0 ? [scan(commodity, otc, held, scenarios.length)] : [];
    }),
  );
  const futures = holdings.filter(({ risk }) => risk.type === 'future' || risk.type === 'share-future');
  const commodityOf = new Map(futures.map(({ risk }) => [risk.id, risk.commodity]));
  const intra = groupBy(
    intraSpreads(parameters.intra, new Map(futures.map(({ risk, quantity }) => [risk.id, quantity])), checks),
    ({ spread }) => commodityOf.get(spread.legs[0]?.id ?? ''),
  );
  const listed = scans.filter(({ futures }) => futures.quantity !== 0);
  const unhedged = new Map(listed.map((each) => [each.commodity, unhedgedFutures(each, scenarios)]));
  const inter = interSpreads(parameters.inter, unhedged, checks);
  return scans.map((each) =>
    each.otc ? commodityMargin(each, [], []) : commodityMargin(each, intra.get(each.commodity) ?? [], inter),
  );
}
