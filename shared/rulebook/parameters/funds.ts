import { dollars } from '../parameter.ts';

export const FUND_PARAMETERS = {
  'liquidityFund.committed': dollars(0, 'assumed', 'Credit lines and other qualifying liquid resources'),
};
