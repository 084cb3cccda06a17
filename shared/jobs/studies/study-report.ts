import { error, type Fault } from '../../core/fault.ts';
import type { OutputFile } from '../../core/outcome.ts';
import { type Assessment, assess } from '../../studies/assessment.ts';
import { Evidence } from '../../studies/evidence.ts';
import type { BookInputs } from '../job.ts';
import { describeStudy, type Study } from './settings.ts';
import { type StudyDay, studyRules } from './study-day.ts';

export interface StudyReport {
  readonly assessment: Assessment;
  readonly faults: readonly Fault[];
  readonly files: readonly OutputFile[];
}

/** From a study's days, oldest first, however they were computed. `book` is that of the last. */
export async function studyReport(book: BookInputs, study: Study, days: AsyncIterable<StudyDay>): Promise<StudyReport> {
  const evidence = new Evidence();
  const refused: StudyDay[] = [];
  for await (const day of days) {
    evidence.add(day);
    if (day.refusal) refused.push(day);
  }
  const assessment = assess(study.name, study.model, evidence, await studyRules(book, study));
  const faults: Fault[] = [];
  if (refused[0]) {
    const { date, refusal } = refused[0];
    faults.push(
      error('days-not-tested', `${study.name} has no margin on ${refused.length} days, first on ${date}: ${refusal}`),
    );
  } else if (assessment.observations === 0) {
    const reasons = [...new Set(assessment.leftOut.map(({ reason }) => reason))].join(', ') || 'nothing is held';
    faults.push(error('nothing-tested', `${study.name} has nothing to test in its span: ${reasons}`));
  }
  const { reportFiles } = await import('./report/files.ts');
  return {
    assessment,
    faults,
    files: reportFiles(`Hypothetical backtest: ${study.name}`, describeStudy(study), [assessment]),
  };
}
