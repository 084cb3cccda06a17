export const POOL_PARAMETERS = {};
