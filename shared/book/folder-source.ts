import fs from 'node:fs';
import { join, resolve } from 'node:path';
import { compareText } from '../core/collections.ts';
import { error, Refusal } from '../core/fault.ts';
import { BookChanged, type BookFile, type BookSource } from './source.ts';

function versionOf(stats: fs.Stats): string {
  return `${stats.size}-${stats.mtimeMs}-${stats.ctimeMs}-${stats.ino}`;
}

function unreadable(file: string, cause: unknown): Refusal {
  return new Refusal([error('unreadable-file', `cannot be read (${(cause as NodeJS.ErrnoException).code})`, { file })]);
}

/** A book in a folder, which is never written to. */
export function folderBook(folder: string): BookSource {
  const root = resolve(folder);
  const walk = (path: string): BookFile[] => {
    try {
      if (!fs.statSync(join(root, path), { throwIfNoEntry: false })?.isDirectory()) return [];
      return fs.readdirSync(join(root, path)).flatMap((name) => {
        if (name.startsWith('.')) return [];
        const stats = fs.statSync(`${root}/${path}${name}`);
        if (stats.isDirectory()) return walk(`${path}${name}/`);
        return stats.isFile() ? { path: `${path}${name}`, size: stats.size, version: versionOf(stats) } : [];
      });
    } catch (cause) {
      throw cause instanceof Refusal ? cause : unreadable((cause as NodeJS.ErrnoException).path ?? path, cause);
    }
  };

  return {
    list: async (path) => walk(path).sort((a, b) => compareText(a.path, b.path)),
    async read(file) {
      const path = join(root, file.path);
      const isUnchanged = (): boolean => {
        const stats = fs.statSync(path, { throwIfNoEntry: false });
        return stats !== undefined && versionOf(stats) === file.version;
      };
      try {
        const bytes = fs.readFileSync(path);
        if (isUnchanged()) return bytes;
      } catch (cause) {
        if (isUnchanged()) throw unreadable(file.path, cause);
      }
      throw new BookChanged(file.path);
    },
  };
}
