import { dirname, join } from 'node:path';
import { medianSeconds } from './measure.ts';
import { timePeers } from './peers.ts';
import { WORKLOADS } from './workloads.ts';

/** Our time over the peers', one after the other on one thread. The example book is beside the script's folder. */
export async function againstPeers(script: string, python: string) {
  const { seconds: peerSeconds, openblasCore } = timePeers(script, python);
  const [ratios, targets, seconds] = [{}, {}, {}];
  for (const { name, target, prepare } of WORKLOADS) {
    if (!(peerSeconds[name] > 0)) throw new Error(`${script} gave no time for ${name}`);
    const median = await medianSeconds(prepare(join(dirname(script), '..', 'book')));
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
