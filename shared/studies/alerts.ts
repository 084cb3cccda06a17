import { decimalText } from '../core/figure.ts';
import type { Alert } from '../core/outcome.ts';
import type { Rules } from '../rulebook/rulebook.ts';
import { type Assessment, portfoliosAt } from './assessment.ts';

/** What the next run compares itself with. */
export type Standing = { readonly name: string; readonly coverage: number; readonly red: readonly string[] };

const MOST_NAMED = 10;

export function standingOf(assessment: Assessment): Standing {
  return { name: assessment.name, coverage: assessment.coverage, red: portfoliosAt('red', assessment) };
}

export function percent(share: number): string {
  return `${(100 * share).toFixed(2)}%`;
}

/** Coverage that is low but recovering, and a light that was red already, have had their alert. */
export function coverageAlerts(now: Standing, before: Standing | undefined, rules: Rules): Alert[] {
  const [target, least] = [rules.get('backtest.confidence'), rules.get('backtest.coverageDrop')];
  const fall = Number(decimalText((before?.coverage ?? 1) - now.coverage, 'ratio'));
  const isLow = now.coverage < target;
  const alerts: Alert[] = [];
  if (fall > 0 && (isLow || (before && fall >= least))) {
    const change = before ? `fell from ${percent(before.coverage)} to` : 'is';
    const message = `${now.name} coverage ${change} ${percent(now.coverage)}, against a target of ${percent(target)}`;
    alerts.push({ code: 'coverage-falling', message });
  }
  const known = new Set(before?.red);
  const turned = now.red.filter((portfolio) => !known.has(portfolio));
  if (turned.length > 0) {
    const more = turned.length > MOST_NAMED ? ` and ${turned.length - MOST_NAMED} more` : '';
    const message = `the ${now.name} backtest turned red for ${turned.slice(0, MOST_NAMED).join(', ')}${more}`;
    alerts.push({ code: 'backtest-red', message });
  }
  return alerts;
}
