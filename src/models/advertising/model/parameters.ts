// The parameters that the default model and Bruce's share, each with its prior, its constraint and its rows in the parameters table.
import {
  add,
  constant,
  divide,
  log,
  multiply,
  selectColumns,
  sqrt,
  square,
  subtract,
  type Tensor,
  linearPredictor,
} from '../../../autodiff';
import { logit } from '../../../common/numbers';
import { above, throughLinks, unbounded, UNIT_INTERVAL, within } from '../../../components/constraints';
import { normal } from '../../../components/distributions';
import { IDENTITY, POSITIVE_PART } from '../../../components/links';
import type { MediaParameter } from '../../../components/media';
import type { Density, LatentNormal, Parameters, Rows } from '../../../components/parameters';
import { unitFree } from './campaign';
import { aroundLeastSquares } from './coefficients';
import type { Model } from './model';
import type { Regressor } from './regressors';
import { type SharePrior, Z90 } from './share-prior';

export interface Likelihood {
  readonly parameters: Parameters;
  readonly sharePrior: SharePrior;
  /** With all its constants, for sales in units of their mean. */
  readonly logDensity: Density;
  /** How many of the first coordinates may be correlated. */
  readonly ownSize: number;
  /** At the last point: the filter's log likelihood alone, and what it was given. */
  readonly logLikelihood: Tensor;
  /** Sales less the regressors' part, and for an additive model the themes' too. */
  readonly residuals: Tensor;
}

/** The shape and rows of a parameter that each theme has. */
export function perTheme(
  { campaign: { themes } }: Model,
  name: string,
  group: string,
): { shape: { columns: number }; rows: Rows } {
  return { shape: { columns: themes.length }, rows: themes.map(({ label }) => ({ name: `${name}[${label}]`, group })) };
}

/** The lesser of each theme's typical share and the share that the data can just see. */
export const kneesOf = ({ rough }: Model, prior: SharePrior): number[] =>
  prior.themes.map(({ typical, spread }, i) => Math.min(typical || spread, rough.errors[i]));

export function declareCarryover(parameters: Parameters, model: Model): void {
  const { themes, perYear = 52 } = model.campaign;
  // Less is carried over a longer period. The means are for weeks, and for periods of unknown length.
  const shift = Math.max(-0.7, 0.5 * Math.log(perYear / 52));
  const own = themes.map(({ halfLife }) => {
    if (!halfLife) return { mean: -0.4 + shift, sd: 1.4 };
    const [low, high] = [halfLife.from, halfLife.to].map((periods) => logit(0.5 ** (1 / periods)));
    return { mean: (low + high) / 2, sd: (high - low) / (2 * Z90) };
  });
  const { shape, rows } = perTheme(model, 'carryover', 'Carry-over');
  parameters.declare('carryover', {
    constraint: UNIT_INTERVAL,
    ...(model.structure.shared
      ? { prior: { mean: 0.8 + shift, sd: 1.5 }, rows: [{ name: 'carryover', group: 'Carry-over' }] }
      : {
          prior: { mean: own.map(({ mean }) => mean), sd: own.map(({ sd }) => sd) },
          shape,
          rows: rows.map((row, i) => (own[i].sd > 0 ? row : undefined)),
        }),
  });
}

/** One of a curve or a lag shape. Where the spec gives a theme a single value, its prior has no width, and it is not reported. */
export function declareMedia(
  parameters: Parameters,
  model: Model,
  name: string,
  group: string,
  { prior, unseen = prior, over, bounds, unit }: MediaParameter,
): void {
  const { themes, fixedUnit } = model.campaign;
  const own = themes.map(({ typical, given }, i) => {
    const factor = unit === 'exposure' ? typical : unit ? (model.structure.form?.longestDelay ?? 1) : 1;
    const range = name === 'unit' && fixedUnit ? { from: fixedUnit, to: fixedUnit } : given[name];
    const hidden = !model.regional && model.standIns.some(({ theme }) => theme === i);
    if (!range) return { ...(hidden ? unseen : prior), factor };
    const [low, high] = [range.from, range.to].map((value) => unbounded(bounds, unitFree(value / factor)));
    return { mean: (low + high) / 2, sd: (high - low) / (2 * Z90), factor };
  });
  const ungiven = constant(themes.map(({ given }) => Number(!given[name])));
  const { shape, rows } = perTheme(model, name, group);
  parameters.declare(name, {
    shape,
    rows: rows.map((row, i) => (row && own[i].sd > 0 ? { ...row, factor: own[i].factor } : undefined)),
    prior: { mean: own.map(({ mean }) => mean), sd: own.map(({ sd }) => sd) },
    constraint: (free) => within(bounds)(over ? subtract(free, multiply(log(parameters.get(over)), ungiven)) : free),
  });
}

/** Of the standard deviation of a period's noise and drift together. */
export const errorPriorOf = ({ spread }: Model): LatentNormal & Record<'mean' | 'sd' | 'least', number> => ({
  mean: Math.log(0.4 * spread),
  sd: 1.5,
  least: spread / 1000,
});

export function declareNoise(parameters: Parameters, model: Model): void {
  const { campaign, structure, spread } = model;
  const prior = errorPriorOf(model);
  const variance = square(parameters.declare('errorSd', { prior, constraint: above(prior.least) }));
  const driftShare = parameters.declare('driftShare', { prior: { mean: -1, sd: 1.5 }, constraint: UNIT_INTERVAL });
  const shock = parameters.define('shockVariance', multiply(variance, driftShare));
  const noise = parameters.define('noiseVariance', subtract(variance, shock));
  const inSales = (name: string): Rows => [{ name: `sd[${name}]`, group: 'Noise', factor: campaign.scale }];
  parameters.report(sqrt(noise), 'errorSd', inSales('sales'));
  parameters.report(sqrt(shock), 'driftShare', inSales(structure.shared ? 'goodwill' : 'drift'));
  const persistence = structure.shared
    ? parameters.define('persistence', parameters.get('carryover'))
    : parameters.declare('persistence', {
        prior: structure.form ? { mean: 1.2, sd: 1.3 } : { mean: 0.7, sd: 1.2 },
        constraint: UNIT_INTERVAL,
        rows: [{ name: 'carryover[drift]', group: 'Carry-over' }],
      });
  // Shared goodwill may open far from what the early spend implies, and anywhere if it carries the baseline.
  const unknown = !campaign.baseline.intercept ? 1 : structure.shared ? (2 * spread) ** 2 : 0;
  parameters.define('startVariance', add(divide(shock, subtract(1.0001, square(persistence))), unknown));
}

const GROUPS = { control: 'Controls', level: 'Baseline', season: 'Seasons' };

const rowsOf = ({ campaign }: Model, terms: readonly Regressor[]): Rows =>
  terms.map(({ name, role, perUnit }) =>
    role === 'correction' ? undefined : { name, group: GROUPS[role], factor: campaign.scale * perUnit },
  );

/** Coefficients that are sampled as they are, and so can be held to a sign. `errors` are roughly their standard errors. */
export function declareSigned(
  parameters: Parameters,
  model: Model,
  name: string,
  terms: readonly Regressor[],
  errors: readonly number[],
): Tensor {
  const links = terms.map(({ sign }) => (sign ? POSITIVE_PART : IDENTITY));
  const halves = terms.filter(({ sign }) => sign).length * Math.LN2;
  const sizes = parameters.declare(name, {
    shape: { columns: terms.length },
    prior: { logDensity: (value) => add(normal(value, 0, constant(terms.map(({ priorSd }) => priorSd))), halves) },
    bijection: throughLinks(links, errors),
  });
  const coefficients = multiply(sizes, constant(terms.map(({ sign = 1 }) => sign)));
  parameters.report(coefficients, name, rowsOf(model, terms));
  return coefficients;
}

/** Of the controls that are held to a sign, if there are any. They come before the coordinates that must be uncorrelated. */
export function declareHeld(parameters: Parameters, model: Model): Tensor | undefined {
  const held = model.regressors.filter(({ sign }) => sign);
  return held.length > 0 ? declareSigned(parameters, model, 'held', held, model.rough.heldErrors) : undefined;
}

/** The regressors' part of sales. `target` is sales less the themes' part. */
export function declareBaseline(parameters: Parameters, model: Model, target: Tensor, held?: Tensor): Tensor {
  const { regressors, schedule } = model;
  const [fixed, free] = [regressors.filter(({ sign }) => sign), regressors.filter(({ sign }) => !sign)];
  const partOf = (terms: readonly Regressor[], coefficients: Tensor): Tensor =>
    linearPredictor(
      terms.map(({ values }) => values),
      schedule.periods,
      coefficients,
    );
  const heldPart = held && partOf(fixed, held);
  const coefficients = parameters.declare(held ? 'free' : 'coefficients', {
    shape: { columns: free.length },
    prior: { logDensity: (value) => normal(value, 0, constant(free.map(({ priorSd }) => priorSd))) },
    bijection: aroundLeastSquares(model.leastSquares, heldPart ? subtract(target, heldPart) : target, parameters.get),
    rows: rowsOf(model, free),
  });
  if (!held || !heldPart) return partOf(free, coefficients);
  const placed = (terms: readonly Regressor[], values: Tensor): Tensor =>
    selectColumns(
      values,
      regressors.map((one) => terms.indexOf(one)),
    );
  parameters.define('coefficients', add(placed(fixed, held), placed(free, coefficients)));
  return add(heldPart, partOf(free, coefficients));
}
