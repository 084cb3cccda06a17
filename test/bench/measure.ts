export function medianOf(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

export async function secondsOf(run: () => unknown): Promise<number> {
  const start = performance.now();
  await run();
  return (performance.now() - start) / 1000;
}

/** The wall-clock seconds of several runs. The first pays for compiling, as the peer's does for its caches. */
export async function timesOf(run: () => unknown, runs: number): Promise<number[]> {
  const seconds = [];
  for (let done = 0; done < runs; done += 1) seconds.push(await secondsOf(run));
  return seconds;
}

/** One line of the report. `most` holds the targets, by the name of what they limit. */
export function judged(name: string, measured: object, most: Record<string, number> = {}) {
  const limits = Object.entries(most);
  return {
    name,
    ...Object.fromEntries(Object.entries(measured).map(([key, value]) => [key, Number(value.toFixed(2))])),
    ...(limits.length > 0 && {
      target: limits.map(([key, limit]) => `${key} ≤ ${limit}`).join(', '),
      met: limits.every(([key, limit]) => measured[key] <= limit),
    }),
  };
}
