import { CNS_HISTORY } from '../../book/tables/history.ts';
import { PARTICIPANTS } from '../../book/tables/reference.ts';
import type { FundData } from '../../cds/funds/cover-one.ts';
import type { CnsFigures } from '../../cds/funds/days.ts';
import { currentMethod, defaultFund, defaultFundLookBack } from '../../cds/funds/default-fund.ts';
import { defaultFund2015, lookBack2015 } from '../../cds/funds/default-fund-2015.ts';
import { method2017 } from '../../cds/funds/default-fund-2017.ts';
import { union } from '../../cds/funds/periods.ts';
import { type IsoDate, startOfMonth } from '../../core/dates.ts';
import type { Fault } from '../../core/fault.ts';
import type { Outcome } from '../../core/outcome.ts';
import type { Inputs, Job } from '../job.ts';
import { cnsFigures } from './daily-figures.ts';
import { outcome2015 } from './default-fund-2015-outcome.ts';
import { DEFAULT_FUND, defaultFundOutcome } from './default-fund-outcome.ts';
import { cdsFundData } from './look-back.ts';
import { hasMembers, rosterOf } from './roster.ts';

const NAME = 'default-fund';

async function read(
  inputs: Inputs,
  needed: readonly IsoDate[],
): Promise<{ data: FundData<CnsFigures>; faults: Fault[] }> {
  const { date, calendars } = inputs;
  // A spike on the look-back's first day shows against the day before it.
  const figures = await cnsFigures(inputs, { from: calendars.settlement.previous(needed[0] ?? date), to: date });
  const roster = await rosterOf(inputs, 'cns');
  return cdsFundData(inputs, { job: NAME, roster, figures, periodStart: startOfMonth(date), needed });
}

async function conclude(inputs: Inputs): Promise<Outcome> {
  const { date, rules, calendars } = inputs;
  const edition = rules.get('defaultFund.edition');
  if (edition === '2015') {
    const { data, faults } = await read(inputs, lookBack2015(date, rules, calendars));
    return outcome2015(inputs, defaultFund2015(data), faults);
  }
  const month = calendars.settlement.between(startOfMonth(date), date);
  const { data, faults } = await read(inputs, union(defaultFundLookBack(month[0] ?? date, rules, calendars), month));
  const fund = defaultFund(data, edition === '2017' ? method2017(rules) : currentMethod(rules));
  return defaultFundOutcome(inputs, fund, faults);
}

export const DEFAULT_FUND_JOB: Job = {
  name: NAME,
  title: DEFAULT_FUND,
  calendar: 'settlement',
  schedule: [{ time: '07:10' }],
  applies: hasMembers('cns'),
  follows: { job: 'cns-margin' },
  sizing: true,
  tables: [PARTICIPANTS, CNS_HISTORY],
  headline: 'requirement',
  covers: [{ fund: 'cns-default', figure: 'requirement' }],
  conclude,
};
