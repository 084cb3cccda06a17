import type { Outcome } from '../../core/outcome.ts';
import type { Cover, Inputs } from '../job.ts';

/** Sets the day's pledges against a job's requirements. */
export async function withCalls(outcome: Outcome, _covers: readonly Cover[], _inputs: Inputs): Promise<Outcome> {
  return outcome;
}
