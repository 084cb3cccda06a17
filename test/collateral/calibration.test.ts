import { expect, it } from 'vitest';
import { flooredAtPercentile } from '../../shared/collateral/calibration.ts';
import { rulesWith } from './factories.ts';

// With a window of two and no decay, a day's estimate is half the gap between its two changes.
const rules = rulesWith({ 'span.window': 2, 'span.decay': 1 });

it.each([
  ['the second lowest of eight estimates in a calm', [0, 8, 0, 6, 0, 4, 0, 10, 10], 2],
  ["today's estimate otherwise", [0, 8, 0, 6, 0, 4, 0, 10, 0], 5],
])('takes %s', (_name, changes, volatility) => {
  expect(flooredAtPercentile(Float64Array.from(changes), rules)).toBeCloseTo(volatility, 6);
});
