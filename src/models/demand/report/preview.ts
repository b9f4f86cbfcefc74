// A first answer, while a large fit goes on.
import { mean } from '../../../numerics/statistics';
import { formatNumber } from '../../../report/format';
import { merged } from '../../../report/parts';
import type { Report } from '../../../report/report';
import { concatenated } from '../model/design';
import { GmmObjective } from '../model/gmm';
import type { PreparedDemand } from '../spec/prepare';
import { ELASTICITY } from './findings';

export function previewOf(elasticity: number, caveat: string): Report {
  const finding =
    elasticity < 0
      ? `A product that raises its price by 1% loses about ${formatNumber(-elasticity, 2)}% of its sales.`
      : 'Sales do not seem to fall with price.';
  return merged([
    { headline: [{ label: ELASTICITY, estimate: elasticity, format: 'number' }], findings: [`${finding} ${caveat}`] },
  ]);
}

/** By two-stage least squares, which needs no search. */
export function plainPreview({ markets, design }: PreparedDemand): Report {
  const none = new Float64Array(0);
  const objective = new GmmObjective({
    ...{ markets, nodeSets: [], targets: new Int32Array(0), coordinates: [], basis: design.basis },
    regressors: design.regressors.map(({ within }) => within),
    heldNesting: design.endogenous > 1 ? 0 : undefined,
  });
  const slope = objective.evaluate(none)?.coefficients[0] ?? NaN;
  const each = markets.map(({ prices, shares }) => prices.map((price, j) => slope * price * (1 - shares[j])));
  return previewOf(mean(concatenated(each)), 'That is by a plain logit, and may move once substitution is estimated.');
}
