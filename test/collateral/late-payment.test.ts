import { describe, expect, it } from 'vitest';
import { cdsOutcome, intradayOutcome, overnightOutcome } from '../../shared/collateral/late-payment.ts';
import { rulesWith } from './factories.ts';

const rules = rulesWith();
const at = (clock) => clock && `2022-01-20T${clock}`;
const brief = ({ standing, fine }) => (standing === 'fined' ? fine.toNumber() : standing);

describe('the outcome of a payment', () => {
  it.each([
    ['07:45', '09:00', 'on-time', 'on-time'],
    ['07:46', '09:01', 'late', 1000],
    ['07:55', '09:10', 'late', 1000],
    ['07:56', '09:11', 1000, 5000],
    ['08:30', '09:45', 1000, 5000],
    ['08:31', '09:46', 2500, 10_000],
    ['08:59', '10:14', 2500, 10_000],
    ['09:00', '10:15', 2500, 10_000],
    ['09:01', '10:16', 'non-conforming', 'non-conforming'],
    [undefined, undefined, 'non-conforming', 'non-conforming'],
  ])('overnight at %s, or %s for a limited member: %s, and %s on a repeat', (member, limited, first, repeat) => {
    const outcomes = (metAt, due) =>
      [false, true].map((isRepeat) => brief(overnightOutcome(at(metAt), at(due), isRepeat, rules)));
    expect(outcomes(member, '07:45')).toEqual([first, repeat]);
    expect(outcomes(limited, '09:00')).toEqual([first, repeat]);
  });

  it.each([
    ['11:30', 'on-time'],
    ['11:31', 500],
    ['11:45', 500],
    ['11:46', 1000],
    ['12:00', 1000],
    ['12:01', 'non-conforming'],
  ])('intraday, due at 11:30 and met at %s: %s', (metAt, outcome) => {
    expect(brief(intradayOutcome(at(metAt), at('11:30'), rules))).toBe(outcome);
  });

  it.each([
    ['10:00', 'on-time'],
    ['10:01', 1000],
    ['10:30', 1000],
    ['10:31', 'suspended'],
    [undefined, 'suspended'],
  ])('at CDS, met at %s: %s', (metAt, outcome) => {
    expect(brief(cdsOutcome(at(metAt), { due: at('10:00'), final: at('10:30') }, rules))).toBe(outcome);
  });
});
