import { CALENDARS } from '../../shared/core/holidays.ts';

/** Ten trading days, the last of them the cut-off for DATE. */
export const DAYS = CALENDARS.tsx.between('2024-03-01', '2024-03-14');
export const DATE = '2024-03-15';
export const RUN = { job: 'cns-margin', date: DATE };
export const POSITIONS = `cds/${DATE}/positions.csv`;

export function csv(header, ...rows) {
  return `${[header, ...rows].join('\n')}\n`;
}

export function positions(...rows) {
  return csv('participant,ledger,security,quantity,mark_price', ...rows);
}

/** The closes end on the cut-off day; null is a day without a row. */
export function prices(closes, volume = 1_000_000) {
  const days = DAYS.slice(-closes.length);
  return csv(
    'date,close,volume',
    ...closes.flatMap((close, at) => (close === null ? [] : `${days[at]},${close},${volume}`)),
  );
}

/** Four one-day scenarios and three stress days, the worst of each being the VaR. A decay of 1 makes every scale 1. */
export function rulebook(overrides = {}) {
  const rules = {
    'cns.lookback': 4,
    'cns.warmup': 2,
    'cns.mpor': 1,
    'cns.decay': 1,
    'cns.confidence': 0.75,
    'cns.stressDays': 3,
    'cns.stressEnd': DAYS[3],
    ...overrides,
  };
  return csv('parameter,value', ...Object.entries(rules).map((entry) => entry.join(',')));
}

export function securities(...rows) {
  return csv('security,type,currency,sector,issuer_family,proxy,flat_rate,spread', ...rows);
}

/** Returns: −20% 0 +25% in the stress period, then +10% −10%, then 0 −10% +12.2% 0 in the window. */
export const NA_CLOSES = [100, 80, 80, 100, 110, 99, 99, 89.1, 100, 100];
/** 0 0 0, 0 0, then 0 +4% −3.8% 0. */
export const BB_CLOSES = [50, 50, 50, 50, 50, 50, 50, 52, 50, 50];

/** A and B are one family, which issues BB. C stands alone. */
export function tinyBook(changes = {}) {
  return {
    'reference/participants.csv': csv(
      'participant,name,family,services',
      'A,Firm A,F,cns',
      'B,Firm B,F,cns',
      'C,Firm C,,cns',
    ),
    'reference/securities.csv': securities('NA,equity,CAD,banks,,,,0', 'BB,equity,CAD,,F,,,0'),
    'reference/scenarios.csv': csv('scenario,kind,target,value', 'fall,price,*,-0.3', 'rise,price,*,0.25'),
    'reference/rulebook.csv': rulebook(),
    'market/prices/NA.csv': prices(NA_CLOSES),
    'market/prices/BB.csv': prices(BB_CLOSES),
    [POSITIONS]: positions('A,L1,NA,1000,100', 'C,L1,NA,-1000,100'),
    ...changes,
  };
}

export const NEXT_DATE = '2024-03-18';

/** The next business day's files: a close for DATE, and positions. */
export function nextDay(close, ...rows) {
  return {
    [`market/prices/${DATE}.csv`]: csv(
      'date,security,close,volume',
      `${DATE},NA,${close},1000000`,
      `${DATE},BB,50,1000000`,
    ),
    [`cds/${NEXT_DATE}/positions.csv`]: positions(...rows),
  };
}
