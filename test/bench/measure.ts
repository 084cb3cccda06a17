/** The median wall-clock seconds of several runs. The first pays for compiling, as the peer's does for its caches. */
export async function medianSeconds(run: () => unknown, runs = 5): Promise<number> {
  const seconds = [];
  for (let done = 0; done < runs; done += 1) {
    const start = performance.now();
    await run();
    seconds.push((performance.now() - start) / 1000);
  }
  return seconds.sort((a, b) => a - b)[runs >> 1];
}
