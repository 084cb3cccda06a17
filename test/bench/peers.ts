import { spawnSync } from 'node:child_process';

export interface PeerTimes {
  readonly seconds: Record<string, number>;
  /** The processor that OpenBLAS chose its code for. NumPy's speed turns on it. */
  readonly openblasCore?: string;
}

/** The script prints its median seconds for each workload. */
export function timePeers(script: string, python: string): PeerTimes {
  const { status, error, stdout, stderr } = spawnSync(python, [script], {
    encoding: 'utf8',
    env: { ...process.env, OPENBLAS_VERBOSE: '2' },
  });
  if (status !== 0) throw new Error(`${python} ${script} failed: ${error?.message ?? stderr}`);
  return { seconds: JSON.parse(stdout), openblasCore: /^Core: (\S+)/m.exec(stderr)?.[1] };
}
