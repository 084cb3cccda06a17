import { groupBy, memoize, nth, present, sortedByKey, sumOf } from '../../core/collections.ts';
import type { IsoDate } from '../../core/dates.ts';
import { fact, text, type Workings } from '../../core/figure.ts';
import { cents } from '../../core/money.ts';
import type { Json } from '../../core/outcome.ts';
import { DAYS_PER_YEAR } from '../../pricing/curve.ts';
import { interpolate } from '../../pricing/interpolation.ts';
import { type Checked, checked } from '../checked.ts';
import { bondPositions, isRepo, type Leg } from '../fixed-income/legs.ts';
import { available, type FixedIncomeMethod, type RiskGroupMargin } from '../fixed-income/method.ts';
import { daysLeft } from '../fixed-income/variation.ts';
import { SPAN_TERMS } from '../span/workings.ts';
import type { Contribution } from '../tables.ts';
import type { Pairing } from './spread-priority.ts';
import { largestDeviation } from './volatility.ts';

/** The Buckets of one issuer on one curve. */
export type Ladder = {
  readonly id: string;
  readonly curve: string;
  readonly years: readonly number[];
  readonly marginIntervals: readonly number[];
  /** Discounted, in order of priority. */
  readonly pairings: readonly Pairing[];
  /** The days over which standard deviations are taken. */
  readonly windows: readonly number[];
};

/** Amounts are in CAD, on one unit of nominal. */
export type BucketedBond = {
  readonly id: string;
  readonly ladder: string;
  readonly bucket: number;
  readonly fx: number;
  /** Price × MI × duration. */
  readonly priceScanRange: number;
  /** Its daily profit and loss, times 3 √n. */
  readonly profits: readonly number[];
};

/** The margin interval of the floating rate, by the years that a repo has left. */
export type FloatingRate = { readonly tenors: readonly number[]; readonly marginIntervals: readonly number[] };

export interface BucketParameters {
  readonly date: IsoDate;
  bond(id: string): Checked<BucketedBond> | undefined;
  ladder(id: string): Checked<Ladder>;
  floatingRate(): Checked<FloatingRate>;
}

interface Held {
  readonly bond: BucketedBond;
  readonly nominal: number;
}

type PairCharge = (long: BucketedBond, short: BucketedBond) => number;

const REPO_RATE = 'repo-rate';

/** Longs are matched with shorts, nominal for nominal, the cheapest combination first. */
function intraCharge(held: readonly Held[], chargeOf: PairCharge): number {
  const left = new Map(held.map(({ bond, nominal }) => [bond, Math.abs(nominal)]));
  const shorts = held.filter(({ nominal }) => nominal < 0);
  const pairs = held
    .filter(({ nominal }) => nominal > 0)
    .flatMap((long) =>
      shorts.map((short) => ({ legs: [long.bond, short.bond], charge: chargeOf(long.bond, short.bond) })),
    )
    .sort((a, b) => a.charge - b.charge);
  return sumOf(pairs, ({ legs, charge }) => {
    const matched = Math.min(...legs.map((bond) => left.get(bond) ?? 0));
    for (const bond of legs) left.set(bond, (left.get(bond) ?? 0) - matched);
    return matched * charge;
  });
}

/** Each Bucket's relief. The hedge ratio matches equal amounts of margin, and a matched amount is used up. */
function interCredits(exposures: readonly number[], pairings: readonly Pairing[]): number[] {
  const left = exposures.map(Math.abs);
  const credits = exposures.map(() => 0);
  for (const { first, second, correlation } of pairings) {
    if (nth(exposures, first) * nth(exposures, second) * correlation >= 0) continue;
    const matched = Math.min(nth(left, first), nth(left, second));
    for (const bucket of [first, second]) {
      left[bucket] = nth(left, bucket) - matched;
      credits[bucket] = nth(credits, bucket) + matched * Math.abs(correlation);
    }
  }
  return credits;
}

/** 2014 Risk Manual, Security Price Risk: each Bucket is a Combined Commodity. */
function bucketMargins(ladder: Ladder, held: readonly Held[], chargeOf: PairCharge): RiskGroupMargin[] {
  const buckets = ladder.years.map((_, index) => held.filter(({ bond }) => bond.bucket === index));
  const exposures = buckets.map((own) => sumOf(own, ({ bond, nominal }) => nominal * bond.priceScanRange));
  const credits = interCredits(exposures, ladder.pairings);
  return buckets.flatMap((own, index) => {
    if (own.length === 0) return [];
    const [exposure, charge, credit] = [nth(exposures, index), intraCharge(own, chargeOf), nth(credits, index)];
    const contributions = (): Contribution[] => [
      ...own.map(({ bond, nominal }) => ({
        label: bond.id,
        quantity: nominal,
        amount: Math.sign(exposure) * nominal * bond.priceScanRange,
      })),
      { label: SPAN_TERMS.charge.label, amount: charge },
      { label: SPAN_TERMS.credit.label, amount: -credit },
    ];
    const workings = (): Workings => ({
      formula: text(
        'The net of price × margin interval × duration, plus the charge for longs matched with shorts, less the relief against other Buckets.',
        'Le net de prix × intervalle de marge × duration, plus les frais d’appariement des positions acheteur et vendeur, moins l’allègement entre catégories.',
      ),
      inputs: [
        fact(text('Margin interval', 'Intervalle de marge'), nth(ladder.marginIntervals, index), 'ratio'),
        fact(SPAN_TERMS.scanningRisk.label, Math.abs(exposure)),
        fact(SPAN_TERMS.charge.label, charge),
        fact(SPAN_TERMS.credit.label, credit),
      ],
    });
    const group = `${ladder.id}:${nth(ladder.years, index)}`;
    return [
      { group, curve: ladder.curve, margin: cents(Math.abs(exposure) + charge - credit), contributions, workings },
    ];
  });
}

/** Interest Rate Risk: each repo is a virtual future priced at 100 less the floating rate. */
function repoRateMargin(closingLegs: readonly Leg[], parameters: BucketParameters): RiskGroupMargin {
  const { tenors, marginIntervals } = present(parameters.floatingRate().value, 'the floating rate');
  const futures = closingLegs.map(({ trade, nominal }) => {
    const years = daysLeft(trade, parameters.date) / DAYS_PER_YEAR;
    const cash = Math.sign(nominal) * trade.cash * present(parameters.bond(trade.security)?.value, trade.security).fx;
    return {
      label: trade.trade,
      quantity: nominal,
      amount: cash * years * interpolate(tenors, marginIntervals, years),
    };
  });
  const exposure = sumOf(futures, ({ amount }) => amount);
  const formula = text(
    'The net of cash × years left × the margin interval of the floating rate.',
    'Le net de espèces × années restantes × intervalle de marge du taux variable.',
  );
  return {
    group: REPO_RATE,
    curve: REPO_RATE,
    margin: cents(Math.abs(exposure)),
    contributions: (): Contribution[] =>
      futures.map((each) => ({ ...each, amount: Math.sign(exposure) * each.amount })),
    workings: (): Workings => ({ formula }),
  };
}

export function bucketMethod(parameters: BucketParameters): FixedIncomeMethod {
  const ladderOf = (id: string): Ladder => present(parameters.ladder(id).value, id);
  const charges = memoize((long: BucketedBond) =>
    memoize((short: BucketedBond) =>
      largestDeviation(
        Float64Array.from(long.profits).map((profit, day) => profit - nth(short.profits, day)),
        ladderOf(long.ladder).windows,
      ),
    ),
  );
  return {
    check: (trade): Checked<unknown> | undefined => {
      const bond = parameters.bond(trade.security);
      if (!bond) return undefined;
      return checked((checks) => {
        if (isRepo(trade)) checks.take(parameters.floatingRate());
        return checks.need(parameters.ladder(checks.need(bond).ladder));
      });
    },
    margins: (legs): RiskGroupMargin[] => {
      const held = bondPositions(legs).map(({ security, nominal }) => ({
        bond: present(parameters.bond(security)?.value, security),
        nominal,
      }));
      const repos = legs.filter(({ trade, opening }) => isRepo(trade) && !opening);
      return [
        ...sortedByKey(groupBy(held, ({ bond }) => bond.ladder)).flatMap(([id, own]) =>
          bucketMargins(ladderOf(id), own, (long, short) => charges(long)(short)),
        ),
        ...(repos.length > 0 ? [repoRateMargin(repos, parameters)] : []),
      ];
    },
    published: (securities): Json => {
      const bonds = available(securities, parameters.bond);
      const ladders = available(
        bonds.map(({ ladder }) => ladder),
        parameters.ladder,
      );
      return { method: 'buckets', bonds, ladders, floatingRate: parameters.floatingRate().value ?? null };
    },
  };
}
