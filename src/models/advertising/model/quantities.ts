// The parameters as they are reported, in the user's names and units.
import type { Likelihood } from './likelihood';
import { DRIFT, NOISE, PERSISTENCE, QUALITY_NOISE, RHO, SHAPE } from './response';

export interface Reading {
  readonly name: string;
  readonly group: string;
  /** The coordinate that stands for it, where that has a standard normal prior. */
  readonly coordinate?: number;
  /** At the likelihood's last point. */
  read(): number;
}

const DRIVERS = ['', 'goodwill', 'goodwill squared', 'rivals', 'emotional'];

export function readingsOf({ model, response, parameters, coefficients }: Likelihood): Reading[] {
  const { campaign, shape, regressors } = model;
  const { themes, scale } = campaign;
  const { at, drivers } = parameters.coordinates;
  const { scalars } = response;
  const one = (name: string, group: string, coordinate: number, read: () => number): Reading[] =>
    coordinate < 0 ? [] : [{ name, group, coordinate, read }];
  const each = (name: string, group: string, first: number, read: (i: number) => number): Reading[] =>
    first < 0 ? [] : themes.flatMap((theme, i) => one(`${name}[${theme.label}]`, group, first + i, () => read(i)));
  const pairs = themes.flatMap((_, i) => themes.flatMap((_, j) => (i === j ? [] : [[i, j]])));
  const groups = { control: 'Controls', level: 'Baseline', season: 'Seasons', correction: '' };
  return [
    ...themes.map(({ label }, i) => ({
      name: `share[${label}]`,
      group: 'Share of sales',
      read: () => parameters.shares[i],
    })),
    ...(shape.shared
      ? one('carryover', 'Carry-over', at.carryover, () => scalars[PERSISTENCE])
      : each('carryover', 'Carry-over', at.carryover, (i) => response.carryover[i])),
    ...each('unit', 'Saturation', at.unit, (i) => themes[i].typical / response.perUnit[i]),
    ...each('copyWearout', 'Wear-out', at.copy, (i) => response.copy[i]),
    ...each('repetitionWearout', 'Wear-out', at.repetition, (i) => response.repetition[i]),
    ...(shape.pooling === 'pairwise'
      ? pairs.flatMap(([i, j], k) =>
          one(
            `pooling[${themes[j].label} -> ${themes[i].label}]`,
            'Pooling',
            at.pooling + k,
            () => response.pooling[i * themes.length + j],
          ),
        )
      : each('pooling', 'Pooling', at.pooling, (i) => response.pooling[i * themes.length + (i === 0 ? 1 : 0)])),
    ...each('interaction', 'Interaction', at.interaction, (i) => response.interaction[i]),
    ...(shape.dynamic ? drivers : []).flatMap((rho, k) =>
      one(`forgetting[${DRIVERS[rho]}]`, 'Forgetting', at.forgetting + k, () => scalars[RHO + rho]),
    ),
    ...one('forgetting[shape]', 'Forgetting', at.shape, () => scalars[SHAPE]),
    ...one('sd[sales]', 'Noise', at.noise, () => scale * Math.sqrt(scalars[NOISE])),
    ...one(
      shape.shared ? 'sd[goodwill]' : 'sd[drift]',
      'Noise',
      at.driftShare,
      () => scale * Math.sqrt(scalars[DRIFT]),
    ),
    ...one('carryover[drift]', 'Carry-over', at.persistence, () => scalars[PERSISTENCE]),
    ...one('sd[quality]', 'Wear-out', at.qualityNoise, () => Math.sqrt(scalars[QUALITY_NOISE])),
    ...regressors.flatMap(({ name, role, perUnit }, k) =>
      role === 'correction' ? [] : [{ name, group: groups[role], read: () => scale * perUnit * coefficients[k] }],
    ),
  ];
}
