import { describe, expect, it } from 'vitest';
import { error, warning } from '../../shared/core/fault.ts';
import { figure, figureKind, text } from '../../shared/core/figure.ts';
import { riskPage } from '../../shared/statements/risk-page.ts';
import type { Result } from '../../shared/store/records.ts';
import type { RunState } from '../../shared/store/run-state.ts';
import { callOf, participantOf, resultOf, revisionOf, wordsOf } from './results.ts';

function runOf(state: RunState['state'], result?: Result): RunState {
  const run = { job: 'cns-margin', date: '2025-04-01', title: text('CNS margin', ''), time: '06:30', state };
  return result ? { ...run, result, revision: revisionOf() } : run;
}

const pageOf = (...runs: RunState[]) => wordsOf(riskPage('2025-04-01', runs));

describe('the risk page', () => {
  it.each([
    ['missing', 'Overdue'],
    ['stale', 'Based on a run that has since changed'],
    ['incomplete', 'Incomplete'],
    ['unpublished', 'Committed, but'],
  ] as const)('leads with a run that is %s', (state, words) => {
    expect(pageOf(runOf('complete', resultOf()), runOf(state))).toMatch(
      new RegExp(`Needs attention ${words}[^:]*: cns-margin Runs`),
    );
  });

  it('is calm when runs are complete or not yet due, unless one raised an alert', () => {
    expect(pageOf(runOf('complete', resultOf()), runOf('scheduled'))).toContain(
      'No run needs attention Runs complete: 1 of 2',
    );
    const alerts = [{ code: 'fund-use', message: 'The fund is 95% used.' }];
    expect(pageOf(runOf('complete', resultOf([], { alerts })))).toMatch(/Needs attention .*The fund is 95% used/);
  });

  it('lists a call with its deadline and a link to the statement', () => {
    const page = riskPage('2025-04-01', [runOf('complete', resultOf([participantOf({ calls: [callOf()] })]))]);
    expect(wordsOf(page)).toContain('Participant Fund $1,499,500.25 $1,000,000.00 $499,500.25 2025-04-01 10:00');
    expect(page).toContain('href="../../statements/P01/2025-04-01/cns-margin.r1.html"');
  });

  it('ranks movers by the size of the change, up or down', () => {
    const from = (participant: string, requirement: string) =>
      participantOf({ participant, previous: { date: '2025-03-31', revision: 1, values: { requirement } } });
    const movers = [from('UP', '1199600.20'), from('SAME', '1499500.25'), from('DOWN', '2999000.50')];
    const page = pageOf(runOf('complete', resultOf(movers)));
    expect(page).toMatch(/DOWN .* -\$1,499,500.25 -50% positions UP .* \+\$299,900.05 \+25%/);
    expect(page).not.toContain('SAME');
  });

  it.each([
    [450, 1000, '$450.00 $1,000.00 45%', 'main'],
    [901, 1000, '$901.00 $1,000.00 90.1%', 'warn'],
    [1200, 1000, '$1,200.00 $1,000.00 120%', 'bad'],
    [5, 0, '$5.00 $0.00', 'bad'],
  ])('sets a use of %d against a size of %d', (use, size, words, tone) => {
    const house = Object.entries({ fund_use: use, fund_size: size }).map(([name, amount]) =>
      figure(figureKind(name, text(name, name), '§1'), '', amount),
    );
    const page = riskPage('2025-04-01', [runOf('complete', resultOf([], { house }))]);
    expect(wordsOf(page)).toContain(words);
    expect(page).toContain(`<svg height="14" class="${tone}"`);
  });

  it('names the withheld with the cause, and lists once a warning that two runs found', () => {
    const faults = [
      warning('stale-price', 'NA is stale'),
      error('no-price', 'ZZZ has no price', { participants: ['P01'] }),
    ];
    const result = resultOf([participantOf({ withheld: true }), participantOf({ participant: 'P02' })], { faults });
    const page = pageOf(runOf('incomplete', result), runOf('incomplete', result));
    expect(page).toContain('P01 Société Érable cns-margin $1,400,000.00 March 31, 2025 ZZZ has no price');
    expect(page.match(/NA is stale/g)).toHaveLength(1);
  });
});
