import type { StudyModel } from '../book/tables/studies.ts';
import { compareText, mean, nth, sortedByKey } from '../core/collections.ts';
import type { IsoDate } from '../core/dates.ts';
import type { Unit } from '../core/figure.ts';
import type { Rules } from '../rulebook/rulebook.ts';
import {
  christoffersen,
  conditionalCoverage,
  kupiec,
  type Light,
  type LikelihoodTest,
  trafficLight,
} from './coverage-tests.ts';
import type { Evidence, LeftOut, Period, Track } from './evidence.ts';
import { type Procyclicality, procyclicality } from './procyclicality.ts';

export interface Breach extends Period {
  readonly portfolio: string;
  readonly margin: number;
  readonly loss: number;
}

interface Verdict {
  readonly observations: number;
  readonly breaches: readonly Breach[];
  readonly coverage: number;
  /** Absent until `backtest.minDays` have been tested. */
  readonly light: Light | undefined;
  readonly meanMargin: number;
  readonly cycle: Procyclicality | undefined;
}

export interface PortfolioAssessment extends Verdict {
  readonly portfolio: string;
  readonly track: Track;
  /** The periods that do not overlap, on which the three tests are made. */
  readonly periods: number;
  readonly periodBreaches: number;
  readonly proportion: LikelihoodTest;
  readonly independence: LikelihoodTest;
  readonly conditional: LikelihoodTest;
}

/** With no observations its coverage and mean margin are NaN. */
export interface Assessment extends Verdict {
  readonly name: string;
  readonly model: StudyModel;
  readonly unit: Unit;
  readonly confidence: number;
  readonly dates: readonly IsoDate[];
  readonly portfolios: readonly PortfolioAssessment[];
  readonly leftOut: readonly LeftOut[];
}

function lightOf(breaches: number, days: number, rules: Rules): Light | undefined {
  if (days < rules.get('backtest.minDays')) return undefined;
  return trafficLight(breaches, days, 1 - rules.get('backtest.confidence'));
}

/** The first period, then each next one that starts no earlier than the last one ended. */
function disjoint(periods: readonly Period[]): number[] {
  let end = '';
  return periods.flatMap(({ from, to }, at) => {
    if (from < end) return [];
    end = to;
    return at;
  });
}

function assessPortfolio(portfolio: string, track: Track, rules: Rules): PortfolioAssessment {
  const { periods, margins, losses } = track;
  const isBreach = (at: number): boolean => nth(losses, at) > nth(margins, at);
  const breaches = periods.flatMap((period, at) =>
    isBreach(at) ? { ...period, portfolio, margin: nth(margins, at), loss: nth(losses, at) } : [],
  );
  const sample = disjoint(periods).map(isBreach);
  const periodBreaches = sample.filter(Boolean).length;
  const proportion = kupiec(periodBreaches, sample.length, 1 - rules.get('backtest.confidence'));
  const independence = christoffersen(sample);
  return {
    portfolio,
    track,
    observations: periods.length,
    breaches,
    coverage: 1 - breaches.length / periods.length,
    light: lightOf(breaches.length, periods.length, rules),
    meanMargin: mean(margins),
    cycle: procyclicality(margins),
    periods: sample.length,
    periodBreaches,
    proportion,
    independence,
    conditional: conditionalCoverage(proportion, independence),
  };
}

/** Each day's margins together: the sum of amounts, or the mean of rates. */
function dailyMargins(portfolios: readonly PortfolioAssessment[], unit: Unit): [IsoDate, number][] {
  const days = new Map<IsoDate, { total: number; count: number }>();
  for (const { track } of portfolios) {
    track.periods.forEach(({ date }, at) => {
      const day = days.get(date) ?? { total: 0, count: 0 };
      day.total += nth(track.margins, at);
      day.count += 1;
      days.set(date, day);
    });
  }
  return sortedByKey(days).map(([date, { total, count }]) => [date, unit === 'ratio' ? total / count : total]);
}

/** Portfolios move together, so their breaches are not independent trials: the light is the average portfolio's. */
export function assess(name: string, model: StudyModel, evidence: Evidence, rules: Rules): Assessment {
  const unit = model === 'cns' || model === 'cdcc' ? 'CAD' : 'ratio';
  const portfolios = sortedByKey(evidence.tracks).map(([id, track]) => assessPortfolio(id, track, rules));
  const observations = portfolios.reduce((total, each) => total + each.observations, 0);
  const breaches = portfolios.flatMap((each) => each.breaches).sort((a, b) => compareText(a.date, b.date));
  const daily = dailyMargins(portfolios, unit);
  const margins = daily.map(([, margin]) => margin);
  return {
    name,
    model,
    unit,
    confidence: rules.get('backtest.confidence'),
    dates: daily.map(([date]) => date),
    observations,
    breaches,
    coverage: 1 - breaches.length / observations,
    light: lightOf(Math.round((breaches.length * daily.length) / observations), daily.length, rules),
    meanMargin: mean(margins),
    cycle: procyclicality(margins),
    portfolios,
    leftOut: sortedByKey(evidence.leftOut).map(([, each]) => each),
  };
}

export function portfoliosAt(light: Light, { portfolios }: Assessment): string[] {
  return portfolios.filter((each) => each.light === light).map(({ portfolio }) => portfolio);
}
