import type { Job } from '../job.ts';

export const CDCC_JOBS: readonly Job[] = [];
