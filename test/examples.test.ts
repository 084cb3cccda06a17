import { expect, it, vi } from 'vitest';

it('runs the library example, in which a new ledger raises the requirement', async () => {
  const log = vi.spyOn(console, 'log').mockImplementation(() => {});
  await import('../examples/what-if.ts');
  const printed = Object.fromEntries(log.mock.calls);
  expect(Number(printed['P03 with the trade'])).toBeGreaterThan(Number(printed.P03));
});
