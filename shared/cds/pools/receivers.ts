import type { IsoDate } from '../../core/dates.ts';
import { cents, type Money, max, min, money, sum, ZERO } from '../../core/money.ts';
import type { Rules } from '../../rulebook/rulebook.ts';
import { capOf, type Elector } from './caps.ts';

export interface Receiver extends Elector {
  readonly joinedOn: IsoDate;
  /** The first day on which it is no longer a member. */
  readonly removedOn?: IsoDate | undefined;
}

export interface ReceiverTerms {
  /** The most that it could have contributed. */
  readonly ceiling: Money;
  readonly contribution: Money;
  readonly formulaAmount: Money;
  readonly cap: Money;
}

export interface ReceiversPool {
  readonly poolFactor: Money;
  readonly members: ReadonlyMap<string, ReceiverTerms>;
}

type Stake = Pick<ReceiverTerms, 'ceiling' | 'contribution'>;

function largestOf(stakes: ReadonlyMap<Receiver, Stake>): Money {
  return max(ZERO, ...[...stakes.values()].map(({ contribution }) => contribution));
}

function factorOf(stakes: ReadonlyMap<Receiver, Stake>): Money {
  const largest = largestOf(stakes);
  return largest.isZero() ? ZERO : sum([...stakes.values()].map(({ contribution }) => contribution)).div(largest);
}

/**
 * CDS Risk Procedures §10.8 and §10.10, from the quarter's first business day to `date`.
 * A joiner puts in no more than the largest member and leaves the pool factor alone; a removal resets it.
 */
function receiversPool(
  receivers: readonly Receiver[],
  quarterStart: IsoDate,
  limit: Money,
  date: IsoDate,
): ReceiversPool {
  const stakes = new Map<Receiver, Stake>();
  const isOut = ({ removedOn }: Receiver, day: IsoDate): boolean => removedOn !== undefined && removedOn <= day;
  const changes = receivers.flatMap(({ joinedOn, removedOn }) => [joinedOn, removedOn ?? joinedOn]);
  let poolFactor = ZERO;
  for (const day of [quarterStart, ...new Set(changes.filter((each) => each > quarterStart && each <= date).sort())]) {
    const leavers = [...stakes.keys()].filter((receiver) => isOut(receiver, day));
    for (const leaver of leavers) stakes.delete(leaver);
    if (leavers.length > 0) poolFactor = factorOf(stakes);
    const isNewPool = stakes.size === 0;
    const ceiling = isNewPool ? limit : largestOf(stakes);
    for (const receiver of receivers) {
      if (stakes.has(receiver) || receiver.joinedOn > day || isOut(receiver, day)) continue;
      stakes.set(receiver, { ceiling, contribution: cents(min(receiver.elected, ceiling)) });
    }
    if (isNewPool) poolFactor = factorOf(stakes);
  }
  const members = [...stakes].map(([receiver, stake]): [string, ReceiverTerms] => {
    const formulaAmount = cents(stake.contribution.times(poolFactor));
    return [receiver.participant, { ...stake, formulaAmount, cap: capOf(formulaAmount, receiver) }];
  });
  return { poolFactor, members: new Map(members) };
}

export function cadReceiversPool(receivers: readonly Receiver[], quarterStart: IsoDate, rules: Rules): ReceiversPool {
  return receiversPool(receivers, quarterStart, money(rules.get('receivers.maxContribution')), rules.date);
}

/** §10.8 and §10.13: the requirement is the cap, and there is no pool factor. */
export function usdReceiversPool(
  receivers: readonly Receiver[],
  quarterStart: IsoDate,
  rules: Rules,
): ReadonlyMap<string, Stake> {
  const limited = receivers.map((receiver) => ({ ...receiver, elected: capOf(receiver.elected, receiver) }));
  return receiversPool(limited, quarterStart, money(rules.get('receivers.maxUsdCap')), rules.date).members;
}
