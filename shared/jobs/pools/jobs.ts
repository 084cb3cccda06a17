import type { Job } from '../job.ts';

export const POOL_JOBS: readonly Job[] = [];
