// Where each parameter lies among the sampler's coordinates, and its prior. After the shares, each is a standard normal
// that is shifted, stretched, and then passed through the link that parameters.ts gives it.
import { logit } from '../../../common/numbers';
import { mean, sum } from '../../../numerics/statistics';
import { hasQuality, unitFree } from '../campaign';
import type { Model } from './model';
import { Z90 } from './share-prior';

export type Block =
  | 'carryover'
  | 'unit'
  | 'copy'
  | 'repetition'
  | 'pooling'
  | 'interaction'
  | 'forgetting'
  | 'shape'
  | 'opening'
  | 'noise'
  | 'driftShare'
  | 'persistence'
  | 'qualityNoise';

export interface Coordinates {
  /** Each block's first coordinate, or −1 if the model lacks it. */
  readonly at: Readonly<Record<Block, number>>;
  /** Of all but the regressors, which come last. */
  readonly count: number;
  readonly centres: Float64Array;
  readonly spreads: Float64Array;
  /** Which of ρ1 to ρ4 the forgetting block holds. */
  readonly drivers: readonly number[];
  /** For each theme: how many others are on air in a period, at least 1; and its early advertising over its mean. */
  readonly company: readonly number[];
  readonly early: readonly number[];
}

type Normal = readonly [centre: number, spread: number];

function carryoverPriors({ campaign, shape }: Model): Normal[] {
  // Less is carried over a longer period. The centres are for weeks, and for periods of unknown length.
  const shift = Math.max(-0.7, 0.5 * Math.log((campaign.perYear ?? 52) / 52));
  if (shape.shared) return [[0.8 + shift, 1.5]];
  return campaign.themes.map(({ halfLife }) => {
    if (!halfLife) return [-0.4 + shift, 1.4];
    const [low, high] = [halfLife.from, halfLife.to].map((periods) => logit(0.5 ** (1 / periods)));
    return [(low + high) / 2, (high - low) / (2 * Z90)];
  });
}

export function coordinatesOf(model: Model): Coordinates {
  const { campaign, shape, stage } = model;
  const { themes } = shape;
  const past = campaign.themes.map(({ exposure }) => exposure.subarray(0, campaign.periods));
  const onAir = past.map((values) => mean(values.map(Math.sign)));
  const company = onAir.map((own) => Math.max(1, sum(onAir) - own));
  const early = past.map((values) => unitFree(mean(values.subarray(0, 13)) / mean(values)) ** 0.7);
  const mixed = campaign.themes.some(({ emotional }) => emotional !== campaign.themes[0].emotional);
  const drivers = [1, 2, ...(stage.rivals.some((value) => Math.abs(value) > 1e-9) ? [3] : []), ...(mixed ? [4] : [])];
  const each = (used: boolean, prior: Normal, count = themes): Normal[] =>
    Array.from({ length: used ? count : 0 }, () => prior);
  const blocks: Record<Block, Normal[]> = {
    carryover: carryoverPriors(model),
    unit: each(campaign.fixedUnit === undefined, [0, 1.6]),
    copy: each(shape.wearout, [logit(0.03), 1.4]),
    repetition: each(shape.wearout, [logit(0.04), 1.2]),
    pooling:
      shape.pooling === 'pairwise'
        ? each(true, [0, 0.6], themes * (themes - 1))
        : each(shape.pooling !== 'none', [0, 0.45]),
    interaction: shape.interaction ? company.map((others) => [0, 0.2 / others]) : [],
    forgetting: shape.dynamic ? drivers.map((rho) => [0, [0.3, 0.1, 0.5, 1][rho - 1]]) : [],
    shape: each(shape.dynamic, [0, 0.5], 1),
    opening: [[-1, 1.4]],
    noise: [[Math.log(0.4 * model.spread), 1.5]],
    driftShare: [[-1, 1.5]],
    persistence: each(!shape.shared, [0.7, 1.2], 1),
    qualityNoise: each(hasQuality(shape), [logit(0.15), 1], 1),
  };
  const priors = each(true, [0, 1]);
  const places = Object.entries(blocks).map(([name, block]) => [
    name,
    block.length > 0 ? priors.push(...block) - block.length : -1,
  ]);
  return {
    at: Object.fromEntries(places) as Record<Block, number>,
    count: priors.length,
    centres: Float64Array.from(priors, ([centre]) => centre),
    spreads: Float64Array.from(priors, ([, spread]) => spread),
    drivers,
    company,
    early,
  };
}
