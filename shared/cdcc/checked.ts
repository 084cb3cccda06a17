import type { Fault } from '../core/fault.ts';

/** A value with all that is wrong or doubtful in what it was made from. After an error there is no value. */
export interface Checked<Value> {
  readonly value: Value | undefined;
  readonly faults: readonly Fault[];
}

/** Shared, since nearly every one of a national book's instruments has no fault. */
const NONE: readonly Fault[] = [];

const ABANDONED = new Error('a calculation lacks an input');

/** Gathers the faults of whatever a calculation uses, so that each reaches those who depend on it and nobody else. */
export class Checks {
  readonly faults: Set<Fault> = new Set();
  failed = false;

  note(...faults: readonly Fault[]): void {
    for (const fault of faults) {
      this.faults.add(fault);
      if (fault.severity === 'error') this.failed = true;
    }
  }

  /** Carries on after an error, so that one run reports them all. */
  take<Value>(input: Checked<Value>): Value | undefined {
    for (const fault of input.faults) this.note(fault);
    return input.value;
  }

  need<Value>(input: Checked<Value>): Value {
    return this.take(input) ?? this.fail();
  }

  fail(...faults: readonly Fault[]): never {
    this.note(...faults);
    throw ABANDONED;
  }

  stopIfFailed(): void {
    if (this.failed) this.fail();
  }
}

export function checked<Value>(compute: (checks: Checks) => Value): Checked<Value> {
  const checks = new Checks();
  try {
    const value = compute(checks);
    return { value: checks.failed ? undefined : value, faults: checks.faults.size > 0 ? [...checks.faults] : NONE };
  } catch (thrown) {
    if (thrown !== ABANDONED || !checks.failed) throw thrown;
    return { value: undefined, faults: [...checks.faults] };
  }
}

export function sound<Value>(value: Value): Checked<Value> {
  return { value, faults: NONE };
}

export function faulty(...faults: readonly Fault[]): Checked<never> {
  return { value: undefined, faults };
}
