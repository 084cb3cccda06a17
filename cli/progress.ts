import { note } from './common.ts';

export interface Progress {
  update(done: number, total: number, label: string): void;
  stop(): void;
}

/** A bar on a terminal; in a log, a line for each tenth of the work. */
export async function progress(): Promise<Progress> {
  if (!process.stderr.isTTY) {
    let tenths = 0;
    return {
      update(done, total, label) {
        if (Math.floor((10 * done) / total) > tenths) note(`${done}/${total} ${label}`);
        tenths = Math.floor((10 * done) / total);
      },
      stop() {},
    };
  }
  const { SingleBar, Presets } = (await import('cli-progress')).default;
  const bar = new SingleBar(
    { format: '{bar} {value}/{total} {label}, {eta_formatted} left', clearOnComplete: true },
    Presets.shades_classic,
  );
  return {
    update(done, total, label) {
      if (bar.isActive) bar.update(done, { label });
      else bar.start(total, done, { label });
    },
    stop: () => bar.stop(),
  };
}
