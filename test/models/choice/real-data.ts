// Specs for the public data in ../shared.
import { sharedPath } from '../../support/shared';
import { fit } from '../../support/specs';

const ROLES: Record<string, string> = {
  yogurt: 'household = household; occasion = occasion; alternative = brand; chosen = chosen',
  'yogurt-wide':
    'unpivot = ["price.*", "feat.*"]; namesTo = "brand"; household = id; alternative = brand; chosen = choice',
  catsup: 'household = household; occasion = occasion; alternative = item; chosen = chosen',
  margarine: 'household = household; occasion = occasion; alternative = item; chosen = chosen',
  camera: 'household = respondent; occasion = task; alternative = position; chosen = chosen',
  'heating-cooling': 'occasion = household; alternative = system; chosen = chosen',
  'mode-canada': 'occasion = traveller; alternative = mode; chosen = chosen',
};

export const UTILITIES = {
  yogurt: 'terms = [price, feature]; base = "dannon"',
  camera:
    'terms = [canon, sony, nikon, panasonic, pixels, zoom, video, swivel, wifi, price]; intercepts = false; outside = "5"',
};

export const realSpec = (file: string, utility: string, { data = '', estimate = 'method = "ml"', rest = '' } = {}) =>
  `model choice\ndata "${file}.csv" { ${ROLES[file]}; ${data} }\nutility { ${utility} }\nestimate { ${estimate} }\n${rest}`;

export const REAL = sharedPath('data/choice/any.mspec');

export const fitReal = (...parts: Parameters<typeof realSpec>) => fit(realSpec(...parts), REAL);

/** How many Monte Carlo errors, ours and bayesm's together, lie between each of its posterior means and ours. */
export function distancesFrom(reference: any, parameters: any[]) {
  return reference.coefficients.flatMap((term: string) => {
    const name = parameters.some((row) => row.name === term) ? term : `intercept[${term}]`;
    return [
      [name, reference.populationMean[term]],
      [`sd[${name}]`, reference.heterogeneitySd[term]],
    ].map(([own, theirs]) => {
      const ours = parameters.find((row) => row.name === own);
      return {
        name: own,
        distance: (ours.estimate - theirs.mean) / Math.hypot(ours.mcse, theirs.mcse),
        width: ours.sd / theirs.sd,
      };
    });
  }) as { name: string; distance: number; width: number }[];
}
