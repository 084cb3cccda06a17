import type { Job } from '../job.ts';

export const FUND_JOBS: readonly Job[] = [];
