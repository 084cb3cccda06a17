// Margins a demo book, then asks what buying more of one share would do to a participant.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { calculate, findFigure, folderBook, memoryStore, whatIf, writeDemoBook } from 'cover1';

const folder = mkdtempSync(join(tmpdir(), 'cover1-'));
await writeDemoBook(folder, { size: 'small' });
const context = { book: folderBook(folder), store: memoryStore() };
const run = { job: 'cns-margin', date: '2025-04-01' };

const result = await calculate(context, run);
for (const { participant, figures } of result.participants) {
  console.log(participant, findFigure(figures, 'requirement')?.value);
}

const trades = 'participant,ledger,security,quantity,mark_price\nP03,NEW,NA,100000,50\n';
const { after } = await whatIf(context, run, 'P03', { path: 'trades.csv', bytes: Buffer.from(trades) });
console.log('P03 with the trade', findFigure(after ?? [], 'requirement')?.value);

rmSync(folder, { recursive: true });
