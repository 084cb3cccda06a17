import { Loaded } from '../book/loaded.ts';
import { CDCC_QUOTES, type Trade } from '../book/tables/cdcc.ts';
import { BONDS, type Bond } from '../book/tables/reference.ts';
import { totalMargin } from '../cdcc/base-margin.ts';
import { modelOf } from '../cdcc/model.ts';
import { present } from '../core/collections.ts';
import { addMonths } from '../core/dates.ts';
import type { Place } from '../core/fault.ts';
import { zeroRate } from '../pricing/curve.ts';
import { curveQuotes, type EndOfDay } from './cdcc-held.ts';
import { errorCodeOf, modelledLosses } from './cdcc-losses.ts';
import { type Observation, type Omission, type Period, type TestedDay, testedDay } from './evidence.ts';
import type { Hindsight } from './hindsight.ts';
import { toRate } from './rounding.ts';

export interface Tenor extends Place {
  readonly curve: string;
  readonly years: number;
}

/** Large enough that rounding the margin to the cent does not show in a rate. */
const NOMINAL = 1e9;
const SIDES = { long: 1, short: -1 };

/** A bond issued that day, whose coupon is the zero rate of its term, so that it is close to par. */
function bondOf({ curve, years, file, line }: Tenor, { date, closing }: EndOfDay): Bond {
  const rates = closing.curve(curve)?.curves.at(-1);
  const bond: Partial<Bond> = {
    file,
    line,
    security: `${curve}:${years}`,
    class: curve === 'canada' ? 'canada' : 'provincial',
    currency: 'CAD',
    coupon: rates ? Math.max(0, zeroRate(rates, years)) : 0,
    maturity: addMonths(date, Math.round(12 * years)),
    stripped: false,
    lvts_issuer: false,
    curve,
  };
  return bond as Bond;
}

function tradeIn({ file, line, security, maturity }: Bond): Trade {
  const holder = { participant: '', account: '', account_type: 'firm', trade: security } as const;
  const repo = { start_date: undefined, repo_rate: undefined, status: undefined, delivery: false };
  const terms = { nominal: NOMINAL, end_date: maturity, cash: NOMINAL, mark_price: 100 };
  return { file, line, security, type: 'buy', ...holder, ...repo, ...terms };
}

/** CDCC's fixed-income margin on each bond alone, long and short. Margins and losses are shares of its value. */
export function constantMaturityDay(
  tenors: readonly Tenor[],
  period: Period,
  day: EndOfDay,
  hindsight: Hindsight,
): TestedDay {
  const bonds = tenors.map((tenor) => bondOf(tenor, day));
  const { valuation, parameters } = modelOf({
    ...day,
    slot: 'eod',
    bonds: Loaded.of(BONDS, bonds),
    quotes: Loaded.of(CDCC_QUOTES, curveQuotes(bonds, day.closing)),
    earlierQuotes: [],
    commodities: undefined,
    contracts: undefined,
    spreads: undefined,
    securities: undefined,
    scenarios: undefined,
  });
  const losses = modelledLosses(valuation, period, hindsight);
  const leftOut: Omission[] = [];
  const observations = bonds.map(tradeIn).flatMap((trade) => {
    const { security } = trade;
    const reason = errorCodeOf(parameters.fixedIncome.check(trade));
    if (reason) {
      leftOut.push([security, reason]);
      return [];
    }
    const { dirty, unit } = present(valuation.bonds.priced(security)?.value, security);
    return Object.entries(SIDES).map(([side, sign]): Observation => {
      const margins = parameters.fixedIncome.margins([{ trade, opening: false, nominal: sign * NOMINAL, due: false }]);
      const [margin, loss] = [totalMargin(margins).toNumber() / NOMINAL, sign * losses.bond(security)];
      return [`${security} ${side}`, toRate(margin / (dirty * unit)), toRate(loss / (dirty * unit))];
    });
  });
  return testedDay(period, observations, leftOut);
}
