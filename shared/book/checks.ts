import { cell, type Fault, warning } from '../core/fault.ts';
import { type Columnar, placesWhere } from './columnar.ts';
import type { LoadedOf, TableSchema } from './schema.ts';
import type { CNS_POSITIONS } from './tables/cns.ts';

/** Above these a rate was more likely typed as a percentage. They change no figure. */
export const PLAUSIBLE = { interest: 0.2, volatility: 4 } as const;

const PLAUSIBLE_IN_COLUMN: ReadonlyMap<string, number> = new Map([
  ['coupon', PLAUSIBLE.interest],
  ['repo_rate', PLAUSIBLE.interest],
  ['dividend_yield', 0.3],
  ['spread', 0.2],
  ['flat_rate', 1],
  ['volatility', PLAUSIBLE.volatility],
  ['volatility_shock', 1],
  ['margin_interval', 1],
]);

const PLAUSIBLE_SHOCKS: ReadonlyMap<unknown, number> = new Map([
  ['price', 3],
  ['volatility', 1],
  ['yield', 0.1],
]);

export function looksLikePercentage(where: Partial<Fault>): Fault {
  return warning('looks-like-percentage', 'this rate looks like a percentage: 2.5% is written 2.5% or 0.025', {
    causeFr: 'ce taux ressemble à un pourcentage : 2,5 % s’écrit 2,5 % ou 0,025',
    ...where,
  });
}

/** One warning a row, shown to the row's participant if it has one. */
export function percentageWarnings(schema: TableSchema, table: Columnar): Fault[] {
  if (schema.name === 'scenarios') {
    const isHigh = (row: Record<string, unknown>): boolean =>
      Math.abs(Number(row.value)) > (PLAUSIBLE_SHOCKS.get(row.kind) ?? Number.NaN);
    return table
      .rows()
      .filter(isHigh)
      .map((row) => looksLikePercentage(cell(row, 'value')));
  }
  return [...PLAUSIBLE_IN_COLUMN].flatMap(([name, most]) => {
    if (schema.columns[name]?.kind !== 'number') return [];
    const rates = table.numbers(name);
    return table
      .at(placesWhere(table.size, (row) => Math.abs(rates[row] as number) > most))
      .rows()
      .map((row) => {
        const owner = typeof row.participant === 'string' && { participants: [row.participant] };
        return looksLikePercentage({ ...cell(row, name), ...owner });
      });
  });
}

/**
 * The clearing house stands between every buyer and seller, so each security's CNS positions net
 * to zero. A warning for each that does not, by security, unless a rejected row may be the reason.
 */
export function unbalancedPositions({ file, columns, rejected }: LoadedOf<typeof CNS_POSITIONS>): Map<string, Fault> {
  const inDoubt = new Set(rejected.map(({ cells }) => cells.security));
  if (inDoubt.has(undefined)) return new Map();
  const [{ values, codes }, quantities] = [columns.coded('security'), columns.numbers('quantity')];
  const nets = new Float64Array(values.length);
  for (let row = 0; row < codes.length; row += 1) {
    // In millionths of a share, so that the sum is exact in any order.
    (nets[codes[row] as number] as number) += Math.round((quantities[row] as number) * 1e6);
  }
  const faults = new Map<string, Fault>();
  for (const security of values.filter((id, code) => nets[code] !== 0 && !inDoubt.has(id)).sort()) {
    const cause = 'the CNS positions in this security do not net to zero across participants: rows may be missing';
    const causeFr = 'la somme des positions RNC sur ce titre n’est pas nulle : des lignes manquent peut-être';
    const where = { file, column: 'security', value: security };
    faults.set(security, warning('positions-do-not-net', cause, { causeFr, ...where }));
  }
  return faults;
}
