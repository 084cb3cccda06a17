export interface OptionTerms {
  readonly type: 'call' | 'put';
  readonly style: 'american' | 'european';
  readonly strike: number;
  /** Continuously compounded. */
  readonly rate: number;
  /** Continuous. For an option on a future it is `rate`, which turns Black-Scholes into Black 76. */
  readonly dividendYield: number;
}

/** What a scenario moves. */
export interface OptionState {
  /** The price of the share, index or future. */
  readonly underlying: number;
  readonly volatility: number;
  /** To expiry. At 0 or less the option is worth its intrinsic value. */
  readonly years: number;
}

export type OptionModel = (option: OptionTerms, state: OptionState) => number;

export function intrinsicValue({ type, strike }: OptionTerms, underlying: number): number {
  return Math.max(0, type === 'call' ? underlying - strike : strike - underlying);
}

/** Exercise brings one income forward and gives up the other: it cannot pay unless one of them favours it. */
export function mayExerciseEarly({ type, style, rate, dividendYield }: OptionTerms): boolean {
  if (style === 'european') return false;
  const earned = type === 'put' ? rate : dividendYield;
  const forgone = type === 'put' ? dividendYield : rate;
  return earned > 0 || forgone < earned;
}

/** A NaN would pass through every later max() as no loss at all, so it stops here. */
export function assertPriceable(option: OptionTerms, { underlying, volatility, years }: OptionState): void {
  const { type, strike, rate, dividendYield } = option;
  const finite = Number.isFinite(strike + rate + dividendYield + underlying + volatility + years);
  if (finite && strike >= 0 && underlying >= 0 && volatility >= 0) return;
  throw new RangeError(
    `cannot price a ${type} with strike ${strike}, underlying ${underlying}, volatility ${volatility}, ` +
      `rate ${rate}, dividend yield ${dividendYield} and ${years} years left`,
  );
}
