export const STUDY_PARAMETERS = {};
