import { mkdir, readdir, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { error, Refusal } from '../core/fault.ts';
import { CALENDARS } from '../core/holidays.ts';
import { holdingsOn, positionsFile } from './cns.ts';
import { type DemoFile, readyFile } from './files.ts';
import { participantsFile } from './firms.ts';
import { securitiesFile } from './listings.ts';
import type { DemoOptions } from './options.ts';
import { dayPriceFiles, pastPriceFiles } from './prices.ts';
import { rulebookFile, scenariosFile } from './settings.ts';
import { worldOf } from './world.ts';

/** A wholly invented book, one file at a time, in the order in which a clearing house would receive it. */
export function* generateBook(options: DemoOptions = {}): Iterable<DemoFile> {
  const world = worldOf(options);
  yield participantsFile(world.firms);
  yield securitiesFile(world.listings);
  yield scenariosFile();
  yield rulebookFile(world);
  yield* pastPriceFiles(world);
  for (const date of world.days) {
    if (options.only !== 'cdcc' && CALENDARS.settlement.isOpen(date)) {
      yield positionsFile(holdingsOn(world, date), date);
      yield readyFile('cds', { date });
    }
    yield* dayPriceFiles(world, date);
  }
}

async function isFree(folder: string): Promise<boolean> {
  try {
    return (await readdir(folder)).length === 0;
  } catch (cause) {
    const { code } = cause as NodeJS.ErrnoException;
    if (code === 'ENOENT' || code === 'ENOTDIR') return code === 'ENOENT';
    throw cause;
  }
}

/** Refuses a folder that has anything in it. Returns the number of files written. */
export async function writeDemoBook(folder: string, options: DemoOptions = {}): Promise<number> {
  if (!(await isFree(folder))) {
    const cause = 'a book is written only to a new or empty folder, so that nothing is overwritten';
    throw new Refusal([error('folder-in-use', cause, { file: folder })]);
  }
  let files = 0;
  for (const { path, content } of generateBook(options)) {
    await mkdir(dirname(join(folder, path)), { recursive: true });
    await writeFile(join(folder, path), content, { flag: 'wx' });
    files += 1;
  }
  return files;
}
