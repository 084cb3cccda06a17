import { setTimeout as sleep } from 'node:timers/promises';

/** For every client. The SDK has no timeout of its own, so a silent connection would outlast a deadline. */
export const CLIENT_SETTINGS = {
  maxAttempts: 5,
  requestHandler: { connectionTimeout: 5_000, socketTimeout: 30_000 },
} as const;

const ATTEMPTS = 10;

/**
 * For what the SDK does not repeat by itself: lost races and partly accepted batches. Calls `attempt`
 * until it returns true, after random pauses of up to 25 ms, 50 ms and so on to 2 s.
 */
export async function untilDone(what: string, attempt: () => Promise<boolean>): Promise<void> {
  for (let tried = 0; tried < ATTEMPTS; tried += 1) {
    if (tried > 0) await sleep(Math.random() * Math.min(2_000, 12.5 * 2 ** tried));
    if (await attempt()) return;
  }
  throw new Error(`${what} was not done after ${ATTEMPTS} attempts`);
}

/** Runs at most that many tasks at once, however many its callers start. */
export function limiter(slots: number): <Value>(task: () => Promise<Value>) => Promise<Value> {
  let free = slots;
  const waiting: (() => void)[] = [];
  return async (task) => {
    if (free > 0) free -= 1;
    else await new Promise<void>((resolve) => waiting.push(resolve));
    try {
      return await task();
    } finally {
      const next = waiting.shift();
      if (next) next();
      else free += 1;
    }
  };
}

export function inBatches<Item>(items: readonly Item[], size: number): Item[][] {
  return Array.from({ length: Math.ceil(items.length / size) }, (_, at) => items.slice(at * size, (at + 1) * size));
}
