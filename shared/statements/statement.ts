import type { StatementFormat } from '../store/keys.ts';
import type { ParticipantResult, Result, Revision } from '../store/records.ts';
import { contentsOf, issueOf } from './contents.ts';
import { statementCsv } from './statement-csv.ts';
import { statementHtml } from './statement-html.ts';
import { statementJson } from './statement-json.ts';

/** One participant's statement in every format. The same arguments always give the same bytes. */
export function renderStatement(
  result: Result,
  revision: Revision,
  own: ParticipantResult,
): Record<StatementFormat, string> {
  const [contents, issue] = [contentsOf(result, own, revision), issueOf(revision)];
  return {
    json: statementJson(contents, issue),
    csv: statementCsv(contents, issue),
    html: statementHtml(contents, issue),
  };
}
