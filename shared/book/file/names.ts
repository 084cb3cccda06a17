/** Formats that are not read are listed too, so that such a file is refused rather than passed over. */
const EXTENSIONS = /(\.(csv|tsv|txt|xlsx|xlsm|xlsb|xls|ods))+(\.gz)?$/i;

export function folderOf(path: string): string {
  return path.slice(0, path.lastIndexOf('/') + 1);
}

export function baseName(path: string): string {
  return path.slice(path.lastIndexOf('/') + 1);
}

/** What editors and operating systems leave behind. */
export function isStray(path: string): boolean {
  return path.split('/').some((part) => /^(\.|~\$|__MACOSX$|thumbs\.db$|desktop\.ini$)|~$/i.test(part));
}

/** A data file's name without its folder and extensions; undefined for any other file. */
export function stemOf(path: string): string | undefined {
  const name = baseName(path);
  return !isStray(path) && EXTENSIONS.test(name) ? name.replace(EXTENSIONS, '').normalize() : undefined;
}

/** A name without its case, accents, spaces and punctuation. */
export function folded(name: string): string {
  return name
    .normalize('NFKD')
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, '');
}
