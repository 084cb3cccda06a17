import * as fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { error, warning } from '../../shared/core/fault.ts';
import { figure, text, total } from '../../shared/core/figure.ts';
import { renderStatement } from '../../shared/statements/statement.ts';
import { explanation } from '../../shared/statements/terminal.ts';
import {
  BASE,
  CREDIT,
  callOf,
  figuresOf,
  participantOf,
  REQUIREMENT,
  resultOf,
  revisionOf,
  statementOf,
  tableOf,
  wordsOf,
} from './results.ts';

const setting = (parameter: string, basis: 'assumed' | 'published', source: 'default' | 'book') =>
  ({ parameter, value: 0.25, basis, source, about: 'A weight.' }) as const;

describe('a JSON statement', () => {
  it('gives the requirement, the call, the deadline as an instant, and the change', () => {
    expect(JSON.parse(statementOf({ calls: [callOf()] }).json)).toMatchObject({
      format: 1,
      status: 'published',
      supersedes: null,
      requirement: '1499500.25',
      calls: [{ amount: '499500.25', deadline: { due: '2025-04-01T10:00:00-04:00' } }],
      previous: { date: '2025-03-31', revision: 3, requirement: '1400000.00' },
      figures: [
        { name: 'requirement', item: '', change: '99500.25', parts: [{ name: 'base_im' }, { name: 'credit' }] },
        { name: 'base_im', item: '', previous: '1600000.00', change: '-99999.50' },
        { name: 'base_im', item: 'L1', workings: { tables: [{ rows: [['NA', '1200000.50']] }] } },
        { name: 'base_im', item: 'L2' },
        { name: 'credit', value: '-500.25' },
      ],
    });
  });

  it('lists the parameters that are assumed or that the book set, and not the published ones', () => {
    const parameters = [
      setting('a', 'assumed', 'default'),
      setting('b', 'published', 'default'),
      setting('c', 'published', 'book'),
    ];
    expect(JSON.parse(statementOf({}, { parameters }).json).parameters).toEqual([
      { name: 'a', value: 0.25, basis: 'assumed' },
      { name: 'c', value: 0.25, basis: 'book' },
    ]);
  });
});

describe('an HTML statement', () => {
  const covered = callOf({ collateral: '1500000.00', amount: '0.00', excess: '499.75' });

  it.each([
    [
      'a call and its deadline',
      { calls: [covered, callOf()] },
      /Revision 1 Call: Participant Fund \$499,500.25 Due by 10:00 on Tuesday, April 1, 2025 .*Final deadline: 10:30/,
    ],
    [
      'the requirement where no pledges are known',
      {},
      /Revision 1 Requirement \$1,499,500.25 Any shortfall is due by 10:00/,
    ],
    [
      'a shortfall where the run calls nobody',
      { calls: [callOf()], deadline: undefined },
      /Revision 1 Shortfall: Participant Fund \$499,500.25 This run makes no call/,
    ],
    [
      'a call in French',
      { calls: [callOf()], language: 'fr' },
      /Révision 1 Appel : Fonds des adhérents 499 500,25 \$ À verser au plus tard à 10 h 00 le mardi 1er avril 2025/,
    ],
  ] as const)('leads with %s', (_, own, expected) => {
    expect(wordsOf(statementOf(own).html)).toMatch(expected);
  });

  it('leads with each requirement of a job that has one per pool', () => {
    const figures = [figure(REQUIREMENT, 'extenders', 5), figure({ ...REQUIREMENT, unit: 'USD' }, 'receivers', 7)];
    expect(wordsOf(statementOf({ figures }, { headline: undefined }).html)).toMatch(
      /Revision 1 Requirement · extenders \$5.00 Any shortfall is due by 10:00 .* Requirement · receivers US\$7.00/,
    );
  });

  describe('of a requirement that is made of ledgers', () => {
    const ledger = (item: string, base: number, credit: number) =>
      total(REQUIREMENT, item, [figure(BASE, item, base), figure(CREDIT, item, credit)]);
    const requirement = total(REQUIREMENT, '', [ledger('L1', 100, 0), ledger('L2', 50, -20)]);
    const wordsWith = (...totals) =>
      wordsOf(statementOf({ figures: [requirement, ...totals], previous: undefined }).html);

    it('gives it by component and by ledger, without what is nil', () => {
      const words = wordsWith(figure(BASE, '', 150), figure(CREDIT, '', -20));
      expect(words).toContain('By component Figure Amount Requirement $130.00 Base margin $150.00 Credit -$20.00');
      expect(words).toContain('Requirement · L1 $100.00 Base margin $100.00 Requirement · L2 $30.00');
    });

    it('never lists components that do not add up to it', () => {
      expect(wordsWith(figure(BASE, '', 150))).toContain('Requirement $130.00 By ledger');
      expect(wordsWith(figure(BASE, '', 151), figure(CREDIT, '', -20))).toContain('Requirement $130.00 By ledger');
    });
  });

  it('asks for nothing when collateral covers the requirement', () => {
    const words = wordsOf(statementOf({ calls: [covered] }).html);
    expect(words).toMatch(/No call: Participant Fund .*Excess \$499.75/);
    expect(words).not.toMatch(/due by/i);
  });

  it('splits the change, and walks down to the positions', () => {
    const words = wordsOf(statementOf().html);
    expect(words).toContain('Your positions +$150,000.00 The market -$50,499.75 Parameters $0.00 Change +$99,500.25');
    expect(words).toContain('Low $1,400,000.00, high $1,700,000.00, over 3 runs');
    expect(words).toContain('1,300 scenarios; gains are negative. The cut-off is $1,200,000.50, on March 12, 2020');
    expect(words).toMatch(/The 13th largest loss. Confidence 99% .* NA \$1,200,000.50/);
  });

  it('says what it supersedes, and by how much it differs', () => {
    const superseded = { date: '2025-04-01', revision: 1, values: { requirement: '1500000.25' } };
    const words = wordsOf(statementOf({ superseded }, {}, { revision: 2 }).html);
    expect(words).toMatch(/Supersedes revision 1 .*Change from revision 1 -\$500.00/);
  });

  it('draws flat and empty series without a broken number', () => {
    const distribution = { from: 0, to: 0, counts: [260, 0], cutoff: 0 };
    const { html } = statementOf({
      figures: [figure(REQUIREMENT, '', 0, { distribution })],
      previous: { date: '2025-03-31', revision: 1, values: { requirement: '0.00' } },
      history: [{ date: '2025-03-31', value: '0.00' }],
      change: { unit: 'CAD', positions: '0.00', market: '0.00', parameters: '0.00' },
    });
    expect(html.match(/role="img"/g)).toHaveLength(2);
    expect(html).not.toMatch(/NaN|Infinity|undefined/);
  });
});

describe('every format', () => {
  it('moves the deadlines of a late notice', () => {
    const deadline = { due: '2025-04-01T11:30', minutesAfterNotice: 60 };
    const notices = [{ code: 'n', title: text('T', 'T'), body: text('B', 'B'), deadline }];
    const late = { committedAt: '2025-04-01T15:05:00Z' };
    for (const rendering of Object.values(statementOf({ deadline, calls: [callOf()], notices }, {}, late))) {
      expect(rendering).toContain('12:05');
      expect(rendering).not.toContain('11:30');
    }
  });

  const faults = [error('no-price', 'ZZZ has no price', { file: 'positions.csv', line: 7, participants: ['P01'] })];

  it('tells the withheld which requirement stays in force and why, and gives no new figure', () => {
    const own = participantOf({ withheld: true, calls: [callOf()] });
    const other = participantOf({ participant: 'P02' });
    const { json, csv, html } = renderStatement(resultOf([own, other], { faults }), revisionOf(), own);
    for (const rendering of [csv, html]) {
      expect(rendering).toContain(
        'Your last requirement stays in force: $1,400,000.00, set on March 31, 2025 (revision 3).',
      );
      expect(rendering).toMatch(/ZZZ has no price/);
      expect(rendering).toContain('positions.csv:7');
    }
    expect(JSON.parse(json)).toMatchObject({
      status: 'withheld',
      requirement: null,
      inForce: { requirement: '1400000.00' },
    });
    expect(json + csv + html).not.toMatch(/499,?500/);
  });

  it('holds the withheld to an earlier revision of the same run before an earlier run', () => {
    const superseded = { date: '2025-04-01', revision: 1, values: { requirement: '1450000.00' } };
    const { json } = statementOf({ withheld: true, superseded }, { faults }, { revision: 2 });
    expect(JSON.parse(json).inForce).toEqual({ date: '2025-04-01', revision: 1, requirement: '1450000.00' });
  });

  it('is the same whatever the run holds about other participants', async () => {
    const secret = fc.stringMatching(/^[A-Z]{6}$/);
    const stranger = fc.record({ id: secret, words: secret, withheld: fc.boolean(), first: fc.boolean() });
    const mine = fc.record({ withheld: fc.boolean(), language: fc.constantFrom('en', 'fr') });
    await fc.assert(
      fc.property(mine, stranger, (traits, { id, words, withheld, first }) => {
        const own = participantOf({ ...traits, calls: [callOf()] });
        const peer = participantOf({ participant: 'P02' });
        const shared = warning('stale-price', 'NA is stale', { participants: ['P01'] });
        const alone = resultOf([own, peer], { faults: [shared] });

        const other = participantOf({ participant: id, name: words, withheld, figures: figuresOf(words, words) });
        const crowded = resultOf(first ? [other, own, peer] : [own, peer, other], {
          status: 'incomplete',
          faults: [
            error('theirs', words, { participants: [id] }),
            { ...shared, participants: [id, 'P01'] },
            warning('internal', words),
          ],
          house: [figure({ ...REQUIREMENT, name: 'fund_use' }, '', 123)],
          internal: [tableOf('families', [[id, '1.00']])],
          alerts: [{ code: 'alert', message: words }],
          parameters: [setting(`limit:${id}`, 'assumed', 'book')],
          files: [{ name: words, audience: 'house', hash: words }],
          state: { words },
        });
        const revision = revisionOf({ status: 'incomplete', reason: words, changed: [words], result: words });
        expect(renderStatement(crowded, revision, own)).toEqual(renderStatement(alone, revisionOf(), own));
        expect(explanation(crowded, own)).toBe(explanation(alone, own));
      }),
    );
  });
});

it("shows a pool's totals to that pool's members alone", () => {
  const house = ['cad-receivers', 'settlement-agents', ''].map((pool) => figure(BASE, pool, 7));
  const own = participantOf({ figures: [figure(REQUIREMENT, 'cad-receivers', 1)] });
  const { json } = renderStatement(resultOf([own], { house }), revisionOf(), own);
  expect(JSON.parse(json).house.map(({ item }) => item)).toEqual(['cad-receivers', '']);
});
