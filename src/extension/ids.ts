// As package.json contributes them.
export const SPEC_LANGUAGE = 'mspec';
export const RESULT_VIEW = 'demandlab.result';
