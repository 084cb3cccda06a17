/** Rows of cells as a table, with every column that any of them has. */
export function csv(rows) {
  const header = [...new Set(rows.flatMap(Object.keys))];
  return [header, ...rows.map((row) => header.map((name) => row[name]))]
    .map((cells) => `${cells.join(',')}\n`)
    .join('');
}
