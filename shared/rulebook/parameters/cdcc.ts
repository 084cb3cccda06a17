import { number } from '../parameter.ts';

export const CDCC_PARAMETERS = {
  'fi.buffer': {
    ...number(1, [1, 10], 'published', 'Multiplier of the fixed-income expected shortfall'),
    per: 'curve',
  },
};
