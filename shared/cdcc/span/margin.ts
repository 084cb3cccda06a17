import { groupBy, nth, sortedByKey, sumOf } from '../../core/collections.ts';
import { cents, type Money } from '../../core/money.ts';
import type { Checks } from '../checked.ts';
import type { LossTable } from '../loss-table.ts';
import { worstOf } from '../sums.ts';
import { type ContractRisk, isOption, type SpanParameters } from './parameters.ts';
import type { ScanScenario } from './risk-array.ts';
import { type FormedSpread, interSpreads, intraSpreads } from './spreads.ts';

/** What each step needs of the risk stands here too, since going back to one of 50,000 contracts is a wait on memory. */
export interface Holding extends Pick<ContractRisk, 'id' | 'type' | 'commodity' | 'otc' | 'row'> {
  readonly risk: ContractRisk;
  /** The margined quantity. */
  readonly quantity: number;
  /** The short option minimum. */
  readonly minimum: number;
  /** The stretch of its account's positions that it comes from. An unsettled item has none. */
  readonly start: number;
  readonly end: number;
}

export function holdingOf(risk: ContractRisk, quantity: number, start = 0, end = 0): Holding {
  const { id, type, commodity, otc, row } = risk;
  const minimum = isOption(risk) && quantity < 0 ? risk.shortOptionMinimum * -quantity * risk.priceScanRange : 0;
  return { risk, id, type, commodity, otc, row, quantity, minimum, start, end };
}

interface Scan {
  readonly commodity: string;
  /** OTC options have a longer margin period, so they offset nothing that is listed. */
  readonly otc: boolean;
  readonly holdings: readonly Holding[];
  /** The holdings' risk arrays, added up. */
  readonly sums: readonly number[];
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

function scan(commodity: string, otc: boolean, holdings: readonly Holding[], riskArrays: LossTable): Scan {
  const sums = riskArrays.totals(holdings);
  const active = worstOf(sums);
  const held = holdings.filter(({ type }) => type === 'future');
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
  const minimum = sumOf(holdings, (holding) => holding.minimum);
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
  const { scenarios, riskArrays } = parameters;
  const scans: Scan[] = [];
  for (const [commodity, all] of sortedByKey(groupBy(holdings, ({ commodity }) => commodity))) {
    const otc = all.filter((holding) => holding.otc);
    const listed = otc.length > 0 ? all.filter((holding) => !holding.otc) : all;
    if (listed.length > 0) scans.push(scan(commodity, false, listed, riskArrays));
    if (otc.length > 0) scans.push(scan(commodity, true, otc, riskArrays));
  }
  const futures = holdings.filter(({ type }) => type === 'future' || type === 'share-future');
  const commodityOf = new Map(futures.map(({ id, commodity }) => [id, commodity]));
  const intra = groupBy(
    intraSpreads(parameters.intra, new Map(futures.map(({ id, quantity }) => [id, quantity])), checks),
    ({ spread }) => commodityOf.get(spread.legs[0]?.id ?? ''),
  );
  const listed = scans.filter(({ futures }) => futures.quantity !== 0);
  const unhedged = new Map(listed.map((each) => [each.commodity, unhedgedFutures(each, scenarios)]));
  const inter = interSpreads(parameters.inter, unhedged, checks);
  return scans.map((each) =>
    each.otc ? commodityMargin(each, [], []) : commodityMargin(each, intra.get(each.commodity) ?? [], inter),
  );
}
