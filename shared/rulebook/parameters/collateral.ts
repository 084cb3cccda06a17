export const COLLATERAL_PARAMETERS = {};
