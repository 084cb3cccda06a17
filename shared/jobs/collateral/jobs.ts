import type { Job } from '../job.ts';

export const COLLATERAL_JOBS: readonly Job[] = [];
