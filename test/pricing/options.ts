import * as fc from 'fast-check';

export const terms = (changes = {}) => ({
  type: 'put',
  style: 'american',
  strike: 100,
  rate: 0.04,
  dividendYield: 0,
  ...changes,
});

export const state = (changes = {}) => ({ underlying: 100, volatility: 0.25, years: 0.5, ...changes });

/** Evenly spread, which fc.double is not. */
export const between = (from, to) => fc.integer({ min: 0, max: 10_000 }).map((n) => from + ((to - from) * n) / 10_000);

export const anyOption = fc.record({
  type: fc.constantFrom('call', 'put'),
  style: fc.constant('american'),
  strike: fc.oneof(between(60, 160), fc.constantFrom(1, 1000)),
  rate: fc.oneof(between(-0.02, 0.1), fc.constant(0)),
  dividendYield: fc.oneof(between(-0.02, 0.08), fc.constant(0)),
});

export const anyState = fc.record({
  underlying: fc.constant(100),
  volatility: fc.oneof(between(0.05, 0.8), fc.constantFrom(0.01, 3)),
  years: fc.oneof(between(1 / 365, 2), fc.constant(1 / 365)),
});
