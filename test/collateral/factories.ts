import { cdccTerms } from '../../shared/collateral/cdcc-terms.ts';
import { cdsTerms } from '../../shared/collateral/cds-terms.ts';
import { currencyOf } from '../../shared/collateral/funds.ts';
import { valuePledges } from '../../shared/collateral/pledges.ts';
import { CALENDARS } from '../../shared/core/holidays.ts';
import { money } from '../../shared/core/money.ts';
import { Rules } from '../../shared/rulebook/rulebook.ts';

export const DATE = '2022-01-20';

export function rulesWith(settings = {}, date = DATE) {
  return new Rules(
    date,
    Object.entries(settings).map(([parameter, value]) => ({ parameter, value })),
  );
}

export function bondTerms(bondClass, rest = {}) {
  const currency = bondClass === 'us-treasury' ? 'USD' : 'CAD';
  return {
    security: bondClass,
    class: bondClass,
    currency,
    coupon: 0.02,
    maturity: '2023-01-20',
    stripped: false,
    ...rest,
  };
}

export function bond(bondClass, rest = {}) {
  const terms = bondTerms(bondClass, rest);
  return { kind: 'bond', id: terms.security, currency: terms.currency, terms };
}

export function share(security, rest = {}) {
  const terms = { security, type: 'equity', currency: 'CAD', ...rest };
  return { kind: 'share', id: security, currency: terms.currency, terms };
}

export const cash = (currency) => ({ kind: 'cash', id: currency, currency });

/** A bond is at par, a share at its `close` or 20, and the two currencies at par. */
const PAR_PRICES = {
  of: ({ kind, terms }) => {
    const quote = { cash: 1, bond: 100, share: terms?.close ?? 20 }[kind];
    return { quote, unit: kind === 'bond' ? 1 : quote, warnings: [] };
  },
  conversion: () => ({ rate: 1, haircut: 0, warnings: [] }),
};

/** Values `[asset, quantity]` pairs at par, and without haircuts unless asked, so that limits show in round numbers. */
export function valued(fund, pledges, options = {}) {
  const { requirement = 1000, members = [], lvts = [], othersPledged = 0, haircuts = false } = options;
  const rules = rulesWith(options.settings);
  const pledgedByAll = (id) => money(pledges.find(([asset]) => asset.id === id)[1]).plus(othersPledged);
  const terms = fund.startsWith('cdcc')
    ? cdccTerms(fund, { family: new Set(members), prices: PAR_PRICES, rules, pledgedByAll })
    : cdsTerms(fund, { members: new Set(members), lvts: new Set(lvts), rules });
  return valuePledges(
    pledges.map(([asset, quantity]) => ({ id: asset.id, asset, quantity: money(quantity) })),
    haircuts ? terms : { ...terms, haircut: () => 0 },
    { amount: money(requirement), currency: currencyOf(fund), date: DATE },
    PAR_PRICES,
  );
}

/** The code of the reason for which a fund refuses an asset, or `accepted`. */
export function verdict(fund, asset, options) {
  return valued(fund, [[asset, 1]], options).refused[0]?.reason.code ?? 'accepted';
}

export function tradingDays(count, last = '2022-01-19') {
  return CALENDARS.tsx.between(CALENDARS.tsx.shift(last, 1 - count), last);
}

export function priceSeries(closes, volume = 1e6) {
  const close = Float64Array.from(closes);
  const volumes = Array.isArray(volume) ? Float64Array.from(volume) : close.map(() => volume);
  return { close, level: close, volume: volumes, age: 0 };
}

export function marketOf(length, prices = {}, usdCad = undefined) {
  return {
    cutoff: '2022-01-19',
    days: tradingDays(length),
    hasCutoffPrices: true,
    prices: (id) => prices[id],
    usdCad: () => usdCad && { values: Float64Array.from(usdCad), age: 0 },
    faults: () => [],
  };
}
