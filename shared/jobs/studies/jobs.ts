import type { Job } from '../job.ts';

export const STUDY_JOBS: readonly Job[] = [];
