import { dirname, join } from 'node:path';
import pMap from 'p-map';
import { medianOf, timesOf } from './measure.ts';
import { timePeers } from './peers.ts';
import { WORKLOADS } from './workloads.ts';

/**
 * Our time over the peers', one after the other on one thread. Ours is timed on both sides of theirs, since a shared
 * machine's speed drifts. The example book is beside the script's folder.
 */
export async function againstPeers(script: string, python: string) {
  const book = join(dirname(script), '..', 'book');
  const timeOurs = (runs: number) => pMap(WORKLOADS, ({ prepare }) => timesOf(prepare(book), runs), { concurrency: 1 });
  const before = await timeOurs(5);
  const { seconds: peerSeconds, openblasCore } = timePeers(script, python);
  const after = await timeOurs(4);
  const [ratios, targets, seconds] = [{}, {}, {}];
  for (const [at, { name, target }] of WORKLOADS.entries()) {
    if (!(peerSeconds[name] > 0)) throw new Error(`${script} gave no time for ${name}`);
    const median = medianOf([...before[at], ...after[at]]);
    seconds[name] = Number(median.toFixed(4));
    ratios[name] = Number((median / peerSeconds[name]).toFixed(4));
    targets[name] = target;
  }
  return { ratios, targets, seconds, peerSeconds, openblasCore };
}

export function printRatios({ ratios, targets, seconds, peerSeconds, openblasCore }): void {
  const rows = Object.entries(ratios).map(([name, ratio]) => [
    name,
    {
      'ours (s)': seconds[name],
      'peer (s)': peerSeconds[name],
      ratio,
      target: targets[name],
      met: ratio <= targets[name],
    },
  ]);
  console.table(Object.fromEntries(rows));
  console.log(`OpenBLAS ran its code for: ${openblasCore ?? 'unknown'}`);
}
