/** The account is the one that fauxqs puts in its ARNs. */
export const ADDRESS = { stage: 'test', account: '000000000000', region: 'ca-central-1' };

export const PARTICIPANTS = ['P1', 'P10', 'P01', 'p1', 'P*', `P1/../P10 ${'é'.repeat(30)}`];

export const STAGE = {
  ...ADDRESS,
  participants: PARTICIPANTS.map((participant, at) => ({ participant, principal: String(at + 1).repeat(12) })),
  alertEmails: ['risk@example.com'],
  runbookUrl: 'https://example.com/runbook',
  objectLock: { mode: 'governance', days: 30 },
};
