import { addScaled } from '../../../../numerics/matrix';
import type { Random } from '../../../../numerics/random';
import { halfCauchy } from '../../model/dynamics';
import type { Model } from '../../model/equation';
import type { ChainState } from './state';

/**
 * Moves weight between the shared season and the products' own, leaving their sums as they are. The other steps draw
 * each given the other, and so cannot (Yu and Meng 2011).
 */
export function recentreSeason({ sharedWaves, equations }: Model, state: ChainState, random: Random): void {
  const { market } = state;
  sharedWaves.forEach(({ values, sd }, wave) => {
    const places = equations.map(({ columns }) => columns.findIndex((column) => column.wave === wave));
    let precision = (sd * halfCauchy(market.season)) ** -2;
    let pull = -precision * market.waves[wave];
    equations.forEach(({ columns, prior }, j) => {
      const { shrinkage, coefficients } = state.equations[j];
      const own = (columns[places[j]].sd * prior.season * Math.exp(shrinkage.season)) ** -2;
      precision += own;
      pull += own * coefficients[places[j]];
    });
    const shift = pull / precision + random.normal() / Math.sqrt(precision);
    market.waves[wave] += shift;
    addScaled(market.path, shift, values);
    state.equations.forEach(({ coefficients }, j) => (coefficients[places[j]] -= shift));
  });
}
