import { error, type Fault, warning } from '../core/fault.ts';

type Where = Pick<Fault, 'file' | 'line' | 'column' | 'value'>;

/** An error that a member's statement may show, in both languages. */
export function problem(code: string, en: string, fr: string, where: Where = {}): Fault {
  return error(code, en, { ...where, causeFr: fr });
}

export function doubt(code: string, en: string, fr: string, where: Where = {}): Fault {
  return warning(code, en, { ...where, causeFr: fr });
}

/** Points to a position whose instrument has an error of its own. */
export function notMargined(where: Where): Fault {
  const en = 'this position cannot be margined, because of an error in its terms or market data';
  return problem(
    'not-margined',
    en,
    'la marge de cette position ne peut être calculée : ses modalités ou ses données de marché sont en erreur',
    where,
  );
}

const TABLES = {
  contract: ['contracts', 'contrat inconnu'],
  commodity: ['commodities', 'groupe combiné inconnu'],
  security: ['securities', 'titre inconnu'],
  bond: ['bonds', 'obligation inconnue'],
} as const;

export function unknown(what: keyof typeof TABLES, where: Where): Fault {
  const [table, fr] = TABLES[what];
  return problem(
    `unknown-${what}`,
    `unknown ${what}: it is not in the ${table} table`,
    `${fr} : voir la table ${table}`,
    where,
  );
}
