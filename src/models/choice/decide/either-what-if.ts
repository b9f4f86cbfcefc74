import type { WhatIf } from '../../../fitting/kind';
import type { State } from '../../../report/report';
import { MARKET_STATE } from './market/state';
import { marketWhatIf } from './market/what-if';
import { whatIf as scenarioWhatIf } from './what-if';

const whatIfFor = ({ version }: State): WhatIf => (version === MARKET_STATE ? marketWhatIf : scenarioWhatIf);

/** A survey's result simulates products, and any other changes its alternatives. */
export const whatIf: WhatIf = {
  controls: (state, naming) => whatIfFor(state).controls(state, naming),
  answer: (state, values, naming) => whatIfFor(state).answer(state, values, naming),
};
