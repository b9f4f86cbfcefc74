// Every input, with its standard error where it was estimated.
import { Z_90 } from '../../../numerics/distributions';
import { dot, multiply } from '../../../numerics/matrix';
import { boundHeadings } from '../../../report/intervals';
import type { Part } from '../../../report/parts';
import { tableOf } from '../../../report/table';
import type { PastFit } from '../estimate/initial-state';
import { UNSATURATED } from '../model/inputs';
import { type FreeParameter, modelAt, valueOf } from '../model/parameters';
import type { LaunchResults } from './results';

const NAMES = {
  sd: 'belief.sd',
  noise: 'market.noise',
  effectiveness: 'goodwill.effectiveness',
  saturation: 'goodwill.saturation',
  elasticity: 'goodwill.elasticity',
  carryover: 'goodwill.carryover',
  goodwillNoise: 'goodwill.noise',
  fixed: 'costs.fixed',
  advertisingError: 'estimate.advertisingError',
};

const LABELS: Record<string, string> = {
  'belief.mean': 'Quality',
  'belief.sd': 'Doubt',
  'data.sd': 'Doubt about past launches',
  'market.size': 'Market size',
  'market.margin': 'Margin',
  'market.life': 'Life',
  'market.decline': 'Decline',
  'market.declineAfter': 'Last period before the decline',
  'market.cannibalization': 'Cannibalization',
  'market.cannibalizedMargin': 'Margin of the other products',
  'market.count': 'Regional markets',
  'market.noise': 'Noise in demand',
  'market.localNoise': 'Local noise',
  'goodwill.effectiveness': 'Advertising effectiveness',
  'goodwill.saturation': 'Goodwill saturation',
  'goodwill.elasticity': 'Goodwill elasticity',
  'goodwill.carryover': 'Goodwill carryover',
  'goodwill.noise': 'Noise in carryover',
  'costs.fixed': 'Fixed cost',
  'costs.entry': 'Entry cost',
  'costs.discount': 'Discount factor',
  'estimate.advertisingError': 'Error in past advertising',
};

const labelFor = (name: string): string => LABELS[name] ?? name.replace(/.*\[(\d+)\]/, 'Novelty at age $1');

/** For a sentence. */
export const wordsFor = (free: FreeParameter): string => labelFor(nameOf(free)).toLowerCase();

/** As in a spec. */
function nameOf(free: FreeParameter): string {
  return typeof free === 'number' ? `market.novelty[${free}]` : NAMES[free];
}

/** By the delta method. NaN for an input at a bound, where the normal approximation does not hold. */
export function standardError({ estimand, estimate }: PastFit, free: FreeParameter): number {
  const { point, covariance, model, atBound } = estimate;
  if (atBound[estimand.free.indexOf(free)]) return NaN;
  const slopes = point.map(
    (_, i) => (valueOf(modelAt(estimand, point.with(i, point[i] + 1e-6)), free) - valueOf(model, free)) / 1e-6,
  );
  return Math.sqrt(dot(slopes, multiply(covariance, slopes, point.length, point.length, 1)));
}

type InputRow = Record<'name' | 'source', string> & Record<'estimate' | 'sd' | 'lower' | 'upper', number>;

function given(name: string, estimate: number): InputRow {
  return { name, estimate, sd: 0, lower: estimate, upper: estimate, source: 'given' };
}

/** The interval is symmetric on the scale that keeps it within the input's range. */
function estimated(name: string, estimate: number, sd: number, range: 'any' | 'positive' | 'fraction'): InputRow {
  const end = (z: number): number => {
    if (range === 'any' || sd === 0) return estimate + z * sd;
    if (range === 'positive') return estimate * Math.exp((z * sd) / estimate);
    return 1 / (1 + (1 / estimate - 1) * Math.exp((-z * sd) / (estimate * (1 - estimate))));
  };
  return { name, estimate, sd, lower: end(-Z_90), upper: end(Z_90), source: 'estimated' };
}

export function inputsPart({ model, prior, meanError, past, prepared }: LaunchResults): Part {
  const { belief, free, own } = prepared;
  const { life, decline, cannibalization: taken } = own;
  const row = (one: FreeParameter, name = nameOf(one)): InputRow => {
    if (!past || !free.includes(one)) return given(name, valueOf(model, one));
    const range = typeof one === 'number' ? 'any' : one === 'carryover' ? 'fraction' : 'positive';
    return estimated(name, valueOf(model, one), standardError(past, one), range);
  };
  const goodwill = (['effectiveness', 'saturation', 'elasticity', 'carryover', 'goodwillNoise'] as const).filter(
    (one) => (model.elasticity > 0 || one === 'elasticity') && model[one] !== UNSATURATED,
  );
  const rows = [
    meanError === undefined ? given('belief.mean', prior.mean) : estimated('belief.mean', prior.mean, meanError, 'any'),
    ...(belief.shares
      ? [given('belief.sd', prior.sd), ...(free.includes('sd') ? [row('sd', 'data.sd')] : [])]
      : [row('sd')]),
    given('market.size', model.size),
    ...(model.curves ? [] : [given('market.margin', model.margin)]),
    ...(life ? [given('market.life', life)] : []),
    ...(decline ? [given('market.decline', decline.rate), given('market.declineAfter', decline.after)] : []),
    ...(taken
      ? [
          { ...estimated('market.cannibalization', taken.rate, taken.sd, 'any'), source: 'given' },
          given('market.cannibalizedMargin', taken.margin),
        ]
      : []),
    given('market.count', model.count),
    row('noise'),
    past?.localNoiseError === undefined
      ? given('market.localNoise', model.localNoise)
      : estimated('market.localNoise', model.localNoise, past.localNoiseError, 'positive'),
    ...model.novelty.map((_, age) => row(age)),
    ...goodwill.map((one) => row(one)),
    row('fixed'),
    given('costs.entry', model.entry),
    given('costs.discount', model.discount),
    ...(past && model.elasticity > 0 ? [row('advertisingError')] : []),
  ];
  const table = tableOf(
    {
      name: 'parameters',
      title: 'Inputs',
      caption: 'What is given as one number is taken as exact.',
    },
    {
      name: 'Setting',
      estimate: ['Value', 'number'],
      sd: ['Standard error', 'number'],
      ...boundHeadings(),
      source: 'Source',
      label: 'Input',
    },
    rows.map((one) => ({ ...one, label: labelFor(one.name) })),
  );
  return { tables: [table], sections: [{ title: 'Inputs', items: [{ type: 'table', table: 'parameters' }] }] };
}
