import type { Pool } from '../../book/tables/pools.ts';
import { extendersPool } from '../../cds/pools/extenders.ts';
import { cadReceiversPool, usdReceiversPool } from '../../cds/pools/receivers.ts';
import { settlementAgentsPool } from '../../cds/pools/settlement-agents.ts';
import { present } from '../../core/collections.ts';
import { cell, error, type Fault, warning } from '../../core/fault.ts';
import { type Fact, type Figure, fact, figure, total, type Unit, type Workings } from '../../core/figure.ts';
import { type Money, money, sum, ZERO } from '../../core/money.ts';
import type { Notch } from '../../rulebook/parameters/pools.ts';
import type { BookInputs } from '../job.ts';
import { type Member, quarterStartOf } from './members.ts';
import { kindsOf, WORDS } from './pool-figures.ts';

export interface MemberOutcome {
  readonly member: Member;
  readonly requirement: Money;
  readonly cap: Money;
  readonly figures: readonly Figure[];
  readonly faults: readonly Fault[];
}

export interface PoolOutcome {
  readonly members: readonly MemberOutcome[];
  readonly house?: readonly Figure[];
  readonly faults?: readonly Fault[];
}

function cutBack({ participant, election, elected }: Member, maximum: Money): Fault[] {
  if (!election || elected.lte(maximum)) return [];
  const most = maximum.toFixed(2);
  return [
    warning('election-over-limit', `the most that this member may elect is ${most}, so that is used`, {
      ...cell(election, 'amount'),
      causeFr: `le maximum permis à ce membre est de ${most}; c'est ce montant qui s'applique`,
      participants: [participant],
    }),
  ];
}

function electionFacts({ elected, capLimit }: Member, maximum: Money, unit: Unit = 'CAD'): Fact[] {
  const limit = capLimit ? [fact(WORDS.capLimit, capLimit, unit)] : [];
  return [fact(WORDS.elected, elected, unit), fact(WORDS.maximum, maximum, unit), ...limit];
}

function byRating(rating: Notch | undefined): Workings {
  return { inputs: [{ label: WORDS.rating, unit: 'text', value: rating ?? WORDS.unrated }] };
}

function extenders(members: readonly Member[], { rules }: BookInputs): PoolOutcome {
  const [pool, kinds] = ['extenders', kindsOf('extenders')];
  const inputs = members.map((member) => {
    const { equity = ZERO, mep_average: mepAverage = ZERO, waiver } = member.row;
    return { ...member, equity, mepAverage, waiver };
  });
  if (inputs.every(({ mepAverage }) => mepAverage.isZero())) {
    const cause = 'no extender has an exposure, so there is nothing to share the basic pool by';
    const causeFr = "aucun prêteur n'a d'exposition; le fonds commun de base ne peut être réparti";
    const faults = members.map(({ row, participant }) =>
      error('no-exposure', cause, { ...cell(row, 'mep_average'), causeFr, participants: [participant] }),
    );
    return { members: [], faults };
  }
  const all = extendersPool(inputs, rules);
  const outcomes = inputs.map((member): MemberOutcome => {
    const terms = present(all.get(member.participant), member.participant);
    const { contribution, extraCollateral, formulaAmount, cap } = terms;
    const basicPool = fact(WORDS.basicPool, money(rules.get('extenders.basicPool')));
    const figures = [
      total(kinds.requirement, pool, [
        figure(kinds.contribution, pool, contribution, { formula: WORDS.byShare, inputs: [basicPool] }),
        figure(kinds.extra, pool, extraCollateral, {
          inputs: [fact(WORDS.collateralShare, terms.collateral, 'ratio')],
        }),
      ]),
      figure(kinds.share, pool, terms.share, { inputs: [fact(WORDS.mepAverage, member.mepAverage)] }),
      figure(kinds.discount, pool, terms.discount, byRating(terms.rating)),
      figure(kinds.formulaAmount, pool, formulaAmount, {
        formula: WORDS.byEquity,
        inputs: [fact(WORDS.equity, member.equity)],
      }),
      figure(kinds.cap, pool, cap, { inputs: electionFacts(member, formulaAmount) }),
    ];
    return {
      member,
      requirement: contribution.plus(extraCollateral),
      cap,
      figures,
      faults: cutBack(member, formulaAmount),
    };
  });
  return { members: outcomes };
}

function settlementAgents(members: readonly Member[], { rules }: BookInputs): PoolOutcome {
  const [pool, kinds] = ['settlement-agents', kindsOf('settlement-agents')];
  const all = settlementAgentsPool(members, rules);
  const basicPool = fact(WORDS.basicPool, sum([...all.values()].map(({ contribution }) => contribution)));
  const outcomes = members.map((member): MemberOutcome => {
    const terms = present(all.get(member.participant), member.participant);
    const { contribution, cap, maximumCap } = terms;
    const figures = [
      figure(kinds.requirement, pool, contribution, { formula: WORDS.byShare, inputs: [basicPool] }),
      figure(kinds.share, pool, terms.share),
      figure(kinds.discount, pool, terms.discount, byRating(terms.rating)),
      figure(kinds.initialAcv, pool, terms.initialAcv, { formula: WORDS.byDiscount }),
      figure(kinds.cap, pool, cap, { inputs: electionFacts(member, maximumCap) }),
    ];
    return { member, requirement: contribution, cap, figures, faults: cutBack(member, maximumCap) };
  });
  return { members: outcomes };
}

function cadReceivers(members: readonly Member[], book: BookInputs): PoolOutcome {
  const [pool, kinds] = ['cad-receivers', kindsOf('cad-receivers')];
  const { poolFactor, members: all } = cadReceiversPool(members, quarterStartOf(book), book.rules);
  const outcomes = members.flatMap((member): MemberOutcome[] => {
    const terms = all.get(member.participant);
    if (!terms) return [];
    const { contribution, ceiling, cap } = terms;
    const figures = [
      figure(kinds.requirement, pool, contribution, { inputs: electionFacts(member, ceiling) }),
      figure(kinds.initialAcv, pool, contribution),
      figure(kinds.formulaAmount, pool, terms.formulaAmount, { formula: WORDS.byFactor }),
      figure(kinds.cap, pool, cap),
    ];
    return [{ member, requirement: contribution, cap, figures, faults: cutBack(member, ceiling) }];
  });
  return { members: outcomes, house: [figure(kinds.factor, pool, poolFactor)] };
}

function usdReceivers(members: readonly Member[], book: BookInputs): PoolOutcome {
  const [pool, kinds] = ['usd-receivers', kindsOf('usd-receivers')];
  const all = usdReceiversPool(members, quarterStartOf(book), book.rules);
  const outcomes = members.flatMap((member): MemberOutcome[] => {
    const stake = all.get(member.participant);
    if (!stake) return [];
    const { contribution: cap, ceiling } = stake;
    const figures = [
      figure(kinds.requirement, pool, cap, { inputs: electionFacts(member, ceiling, 'USD') }),
      figure(kinds.cap, pool, cap),
    ];
    return [{ member, requirement: cap, cap, figures, faults: cutBack(member, ceiling) }];
  });
  return { members: outcomes };
}

/** Each takes at least one member. */
export const POOL_OUTCOMES: Readonly<Record<Pool, (members: readonly Member[], book: BookInputs) => PoolOutcome>> = {
  extenders,
  'settlement-agents': settlementAgents,
  'cad-receivers': cadReceivers,
  'usd-receivers': usdReceivers,
};
