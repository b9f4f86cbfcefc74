// One or two steps of GMM, and what they give: the parameters, their precision, and the model that later steps use.
import { refuse } from '../../../common/problem';
import { quoted } from '../../../common/words';
import { addScaled, dot, largestDifference } from '../../../numerics/matrix';
import type { FitContext } from '../../../fitting/kind';
import { type GmmEvaluation, GmmObjective, type GmmProblem, tasteAt } from '../model/gmm';
import { dimensionsOf, integrationNodesOf } from '../model/integration';
import type { DemandPoint, DemandSystem, ObservedMarket } from '../model/model';
import type { PreparedDemand } from '../spec/prepare';
import {
  type FirstStageTest,
  firstStagesOf,
  type GmmPrecision,
  integrationErrorOf,
  precisionOf,
  structuralErrors,
  weightingOf,
} from './precision';
import { bestOf, coordinatesOf, type GmmSearch, search, startsOf } from './search';
import { criticalValue, weakInstrumentFactor } from './small-sample';
import { possibleNesting } from './default-nest';

export interface DemandParameter {
  readonly name: string;
  readonly estimate: number;
  /** The plain sandwich's, as other software gives it. The interval allows for more. */
  readonly sd: number;
  readonly lower: number;
  readonly upper: number;
}

export interface GmmEstimate extends GmmPrecision {
  readonly model: DemandSystem;
  /** With their δ. */
  readonly markets: readonly ObservedMarket[];
  readonly evaluation: GmmEvaluation;
  readonly objective: number;
  readonly parameters: readonly DemandParameter[];
  /** The standard deviations that ended at zero. */
  readonly atZero: readonly string[];
  readonly steps: number;
  readonly firstStages: readonly FirstStageTest[];
  /** What the default nest's ρ comes from. */
  readonly nestingFrom?: 'instruments' | 'markets' | 'periods' | 'nothing';
  /** The fit's last objective. */
  readonly problem: GmmProblem;
  readonly weighting?: Float64Array;
  /** The most standard errors that a parameter moves with twice the built-in nodes. 0 without any. */
  readonly integrationError: number;
  /** The first step's, from each start, and the one kept from each step. None for a model that is linear. */
  readonly searches: readonly GmmSearch[];
  readonly kept: readonly GmmSearch[];
}

export function problemOf(prepared: PreparedDemand, seed: number): GmmProblem {
  const { markets, design, tastes } = prepared;
  const nodeSets = integrationNodesOf(prepared.agents, prepared.integration, seed);
  return {
    markets,
    nodeSets,
    targets: Int32Array.from(tastes, ({ target }) => target),
    coordinates: coordinatesOf(prepared, nodeSets),
    regressors: design.regressors.map(({ within }) => within),
    basis: design.basis,
  };
}

/** A value of ρ that is not estimated with the rest, and its own interval. */
export type HeldNesting = Omit<DemandParameter, 'name'>;

export async function estimate(
  prepared: PreparedDemand,
  context: FitContext,
  nesting?: HeldNesting,
): Promise<GmmEstimate> {
  const { design, method } = prepared;
  const problem = { ...problemOf(prepared, context.seed), heldNesting: nesting?.estimate };
  const linear = problem.coordinates.length === 0;
  const run = (
    stage: string,
    until: number,
    starts: Float64Array[],
    weighting?: Float64Array,
  ): Promise<GmmSearch[]> => {
    const inputs = starts.map((start) => ({ start, weighting, iterations: method.iterations }));
    return context.round({ stage, task: search, shared: problem, inputs, until });
  };
  const searches = linear
    ? []
    : await run('Searching for tastes', 0.6, startsOf(prepared, problem.coordinates, context.seed));
  if (!linear && !bestOf(searches)) {
    const nearLogit = Float64Array.from(problem.coordinates, ({ squared }) => (squared ? 0.01 : 0.1));
    searches.push(...(await run('Searching again', 0.65, [nearLogit])));
  }

  const kept = [bestOf(searches)].filter((one) => one !== undefined);
  let objective = new GmmObjective(problem);
  const evaluate = (): GmmEvaluation =>
    (linear || kept.length > 0
      ? objective.evaluate(kept.at(-1)?.point ?? new Float64Array(0), kept.at(-1))
      : undefined) ??
    refuse(
      'failed-inversion',
      `No utilities reproduce the shares of ${quoted(objective.failedIn ?? searches[0].failedIn ?? '')}. Check its shares and agents for extreme values, or simplify utility.`,
    );
  let evaluation = evaluate();
  const weighting = method.steps === 2 ? weightingOf(design, structuralErrors(design, evaluation)) : undefined;
  if (weighting) {
    if (!linear) kept.push(...(await run('Weighting the instruments', 0.75, [evaluation.point], weighting)));
    objective = new GmmObjective(problem, weighting);
    evaluation = evaluate();
  }
  const found = summariseEstimate(prepared, objective, evaluation, weighting !== undefined, nesting);
  let integrationError = 0;
  if (dimensionsOf(prepared.agents[0]) > 0) {
    const nodeSets = integrationNodesOf(prepared.agents, { ...prepared.integration, finer: true }, context.seed);
    const finer = new GmmObjective({ ...problem, nodeSets }, weighting);
    integrationError = integrationErrorOf(finer, evaluation, found.covariance);
  }
  return { ...found, integrationError, steps: weighting ? 2 : 1, searches, kept, problem, weighting };
}

function summariseEstimate(
  prepared: PreparedDemand,
  objective: GmmObjective,
  evaluation: GmmEvaluation,
  weighted: boolean,
  nesting?: HeldNesting,
): Omit<GmmEstimate, 'steps' | 'integrationError' | 'searches' | 'kept' | 'problem' | 'weighting'> {
  const { design, tastes, priceAt, retailMarkup } = prepared;
  const { nodeSets, targets, coordinates } = objective.problem;
  const { regressors, endogenous } = design;
  const bound = coordinates.map(({ lower }, p) => evaluation.point[p] <= lower);
  const held = coordinates.map(({ squared }, p) => bound[p] && !squared);
  const precision = precisionOf(design, objective, evaluation, (place) =>
    place === 1 && nesting ? true : held[place - regressors.length],
  );
  const firstStages = firstStagesOf(design, precision.shared.by, nesting ? 1 : endogenous);
  const values = Float64Array.from([...evaluation.coefficients, ...evaluation.point]);
  const critical =
    criticalValue(design, weighted ? precision.overidentification : undefined) *
    weakInstrumentFactor(Math.min(...firstStages.map(({ f }) => f)));
  // The default nest's ρ goes first, so that its direction alone reaches its bounds.
  const relevant = Array.from(values.keys()).filter((place) => place < endogenous || place >= regressors.length);
  if (design.defaultNest) relevant.splice(0, 2, ...(nesting ? [0] : [1, 0]));
  const ends: Float64Array[][] = directionsOf(precision.covariance, relevant).map((direction) =>
    [-critical, critical].map((length) => {
      const moved = values[1] + length * direction[1];
      const reach =
        design.defaultNest && direction[1] > 0 && moved !== possibleNesting(moved)
          ? (possibleNesting(moved) - values[1]) / direction[1]
          : length;
      return values.map((value, place) => value + reach * direction[place]);
    }),
  );
  const alongNesting = nesting ? endsAlong(values, objective.slopesInNesting(), nesting) : [];
  if (nesting) ends.push(alongNesting);

  const parameters = [...regressors, ...tastes].map(({ name }, place): DemandParameter => {
    const [value, sd] = [values[place], precision.standardErrors[place]];
    const reach = critical * Math.sqrt(precision.covariance[place * (values.length + 1)]);
    const p = place - regressors.length;
    if (place === 1 && design.defaultNest) {
      const [lower, upper] = (nesting ? alongNesting : (ends[0] ?? [])).map((end) => end[1]);
      return { name, estimate: value, sd: nesting?.sd ?? sd, lower: lower ?? NaN, upper: upper ?? NaN };
    }
    if (p < 0) {
      const moves = [0, ...alongNesting.map((end) => end[place] - value)];
      const [down, up] = [Math.min(...moves), Math.max(...moves)].map((move) => Math.hypot(move, reach));
      return { name, estimate: value, sd, lower: value - down, upper: value + up };
    }
    if (held[p]) return { name, estimate: 0, sd: NaN, lower: NaN, upper: NaN };
    const { scale, squared, lower } = coordinates[p];
    const shown = (at: number): number => (at <= lower ? 0 : tasteAt(coordinates[p], at));
    const slope = bound[p] ? NaN : 1 / scale / (squared ? 2 * Math.sqrt(value) : 1);
    return {
      name,
      estimate: shown(value),
      sd: sd * slope,
      lower: shown(value - reach),
      upper: shown(value + reach),
    };
  });

  const pointOf = (at: Float64Array): DemandPoint => ({
    price: at[0],
    nesting: endogenous > 1 ? at[1] : 0,
    tastes: at.slice(regressors.length).map((value, p) => tasteAt(coordinates[p], value)),
  });
  const intervalEnds = ends.map((pair) =>
    pair.map((end) => {
      const mirrored = end.map((value, place) =>
        Math.max(value, 2 * (coordinates[place - regressors.length]?.lower ?? -Infinity) - value),
      );
      return (largestDifference(end, mirrored) > 0 ? [end, mirrored] : [end]).map(pointOf);
    }),
  );
  let end = 0;
  return {
    ...precision,
    model: { nodeSets: [...nodeSets], targets, priceAt, retailMarkup, estimate: pointOf(values), intervalEnds },
    markets: prepared.markets.map((one) => ({
      ...one,
      utilities: evaluation.utilities.slice(end, (end += one.shares.length)),
    })),
    evaluation,
    objective: dot(evaluation.residuals, evaluation.residuals),
    parameters,
    firstStages,
    atZero: tastes.filter((_, p) => bound[p]).map(({ name }) => name),
  };
}

/** The parameters at both ends of a held ρ's range. It stops short of where price would lose nine tenths of its effect within the nest. */
function endsAlong(
  values: Float64Array,
  slopes: Float64Array,
  { estimate, lower, upper }: HeldNesting,
): Float64Array[] {
  const at = (nesting: number): Float64Array => values.map((value, k) => value + (nesting - estimate) * slopes[k]);
  const sensitivity = (nesting: number): number => at(nesting)[0] / (1 - nesting);
  let top = upper;
  while (top > estimate && !(sensitivity(top) / sensitivity(estimate) > 0.1)) top = Math.max(estimate, top - 0.01);
  return [at(lower), at(top)];
}

/** Columns of a Cholesky factor of the covariance, which may be singular: independent errors of these parameters. */
function directionsOf(covariance: Float64Array, places: readonly number[]): Float64Array[] {
  const size = Math.sqrt(covariance.length);
  const directions: Float64Array[] = [];
  for (const place of places) {
    const column = covariance.slice(place * size, (place + 1) * size);
    for (const earlier of directions) addScaled(column, -earlier[place], earlier);
    const left = column[place];
    if (left > 1e-13 * covariance[place * (size + 1)]) directions.push(column.map((cell) => cell / Math.sqrt(left)));
  }
  return directions;
}
