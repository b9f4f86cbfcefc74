import { addScaled } from '../../../../numerics/matrix';
import type { Random } from '../../../../numerics/random';
import { halfCauchy } from '../../model/dynamics';
import type { MarketModel } from '../../model/equation';
import type { GibbsState } from './state';

/**
 * Moves weight between the shared season and the products' own, leaving their sums as they are. The other steps draw
 * each given the other, so they mix slowly in this direction. This is interweaving (Yu and Meng 2011).
 */
export function recentreSeason({ sharedWaves, equations }: MarketModel, state: GibbsState, random: Random): void {
  const { market } = state;
  sharedWaves.forEach(({ values, sd }, wave) => {
    const places = equations.map(({ columns }) => columns.findIndex((column) => column.wave === wave));
    let precision = (sd * halfCauchy(market.season)) ** -2;
    let score = -precision * market.waves[wave];
    equations.forEach(({ columns, prior }, j) => {
      const { shrinkage, coefficients } = state.equations[j];
      const own = (columns[places[j]].sd * prior.season * Math.exp(shrinkage.season)) ** -2;
      precision += own;
      score += own * coefficients[places[j]];
    });
    const shift = score / precision + random.normal() / Math.sqrt(precision);
    market.waves[wave] += shift;
    addScaled(market.path, shift, values);
    state.equations.forEach(({ coefficients }, j) => (coefficients[places[j]] -= shift));
  });
}
