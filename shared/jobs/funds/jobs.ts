import type { Job } from '../job.ts';
import { BUFFER_MULTIPLIER_JOB } from './buffer-multiplier.ts';
import { CLEARING_FUND_JOB, CLEARING_FUND_MONITOR_JOB } from './clearing-fund.ts';
import { DEFAULT_FUND_JOB } from './default-fund.ts';
import { EFFECTIVE_RATIO_JOB } from './effective-ratio.ts';
import { LIQUIDITY_FUND_JOB } from './liquidity-fund.ts';
import { NET_DEBIT_JOB } from './net-debit.ts';
import { NSCC_COMPONENT_JOB } from './nscc-component.ts';

export const FUND_JOBS: readonly Job[] = [
  DEFAULT_FUND_JOB,
  LIQUIDITY_FUND_JOB,
  NSCC_COMPONENT_JOB,
  NET_DEBIT_JOB,
  CLEARING_FUND_JOB,
  CLEARING_FUND_MONITOR_JOB,
  EFFECTIVE_RATIO_JOB,
  BUFFER_MULTIPLIER_JOB,
];
