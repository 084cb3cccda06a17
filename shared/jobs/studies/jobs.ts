import type { Job } from '../job.ts';
import { BACKTEST_JOB } from './backtest.ts';
import { REVERSE_STRESS_JOB } from './reverse-stress.ts';
import { STUDY_JOB } from './study.ts';

export const STUDY_JOBS: readonly Job[] = [BACKTEST_JOB, STUDY_JOB, REVERSE_STRESS_JOB];
