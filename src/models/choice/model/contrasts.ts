// The comparisons between alternatives that nests sharpen: how much each does, and what each says about the coefficients.
import { addScaled } from '../../../numerics/matrix';
import { sum } from '../../../numerics/statistics';
import type { ChoiceModel } from './model';
import { choicesByAlternative, range, weightOf } from './occasions';
import { standardise } from './scaling';
import { lambdasOf, logAllocations, type Utility } from './utility';

/** Some alternatives, each with its share of their choices. */
type Members = ReadonlyMap<number, number>;

/** Among alternatives that are in the same nests, or between two such sets that have a nest in common. */
export interface Contrast {
  readonly sides: readonly Members[];
  /** Those with a λ that all are in. */
  readonly nests: readonly number[];
}

function sharesOf({ occasions, utility }: ChoiceModel, members: readonly number[]): Members {
  const counts = choicesByAlternative(occasions, utility.alternatives.length).map((count) => count + 0.5);
  const total = sum(members.map((one) => counts[one]));
  return new Map(members.map((one) => [one, counts[one] / total]));
}

export function contrastsOf(model: ChoiceModel): Contrast[] {
  const { memberships, lambdas } = model.utility;
  const homes = memberships.map((places) => places.map(({ nest }) => nest).filter((nest) => lambdas[nest] >= 0));
  const keys = homes.map(String);
  const sets = [...new Set(keys)].map((key) => ({
    members: sharesOf(
      model,
      [...keys.keys()].filter((one) => keys[one] === key),
    ),
    nests: homes[keys.indexOf(key)],
  }));
  return sets
    .flatMap(({ members, nests }, i) => [
      ...(members.size > 1 ? [{ sides: [members], nests }] : []),
      ...sets.slice(0, i).map((other) => ({
        sides: [other.members, members],
        nests: nests.filter((nest) => other.nests.includes(nest)),
      })),
    ])
    .filter(({ nests }) => nests.length > 0);
}

/**
 * Each contrast's own λ. Two alternatives' errors have a correlation of about Σ √(a·a′)·(1 − λ²) over their nests, and this is
 * the λ of the one nest that would give them as much on average.
 */
export function scalesOf(utility: Utility, contrasts: readonly Contrast[], nesting: ArrayLike<number>): Float64Array {
  const lambdas = lambdasOf(utility, nesting);
  const allocations = utility.memberships.map((places) => logAllocations(places, nesting));
  function overlap(sides: Contrast['sides'], nest: number): number {
    let [product, same, squares] = [1, 0, 0];
    for (const side of sides) {
      let roots = 0;
      for (const [one, share] of side) {
        const place = utility.memberships[one].findIndex((membership) => membership.nest === nest);
        const root = share * Math.exp(allocations[one][place] / 2);
        roots += root;
        same += root * root;
        squares += share * share;
      }
      product *= roots;
    }
    return sides.length > 1 ? product : (product * product - same) / (1 - squares);
  }
  const scales = new Float64Array(contrasts.length);
  contrasts.forEach(({ sides, nests }, c) => {
    let rest = 1;
    for (const nest of nests) rest -= overlap(sides, nest) * (1 - lambdas[nest] ** 2);
    scales[c] = Math.sqrt(rest);
  });
  return scales;
}

/** What is offered on an occasion: each alternative's probability at the observed shares, and its standardised columns. */
interface Offer {
  readonly weight: number;
  readonly rows: readonly { readonly one: number; readonly probability: number; readonly x: Float64Array }[];
}

function offersOf(model: ChoiceModel, some: readonly number[]): Offer[] {
  const { occasions, utility, coefficients } = model;
  const { starts, alternatives } = occasions;
  const shares = sharesOf(model, [...utility.alternatives.keys()]);
  const offers = some.map((t) => {
    const offered = [...alternatives.subarray(starts[t], starts[t + 1])];
    const total = sum(offered.map((one) => shares.get(one) ?? 0));
    const rows = offered.map((one) => ({
      one,
      probability: (shares.get(one) ?? 0) / total,
      x: new Float64Array(coefficients.length).map((_, k) => Number(k === utility.intercepts[one])),
    }));
    return { weight: weightOf(occasions, t), rows };
  });
  standardise(model, (column, values, scale) =>
    offers.forEach(({ rows }, i) => rows.forEach(({ x }, j) => (x[column] = values[starts[some[i]] + j] / scale))),
  );
  return offers;
}

/** These entries of a logit's information on some occasions: in all, and the part that each contrast gives. */
export function informationOf(
  model: ChoiceModel,
  contrasts: readonly Contrast[],
  entries: readonly (readonly [number, number])[],
  some: readonly number[],
): { whole: Float64Array; parts: Float64Array[] } {
  const offers = offersOf(model, some);
  const [firsts, seconds] = [0, 1].map((end) => Int32Array.from(entries, (entry) => entry[end]));
  function from(sides: Contrast['sides']): Float64Array {
    const information = new Float64Array(entries.length);
    const add = (weight: number, x: Float64Array, y: Float64Array): void => {
      for (let at = 0; at < information.length; at++)
        information[at] += weight * (x[firsts[at]] - y[firsts[at]]) * (x[seconds[at]] - y[seconds[at]]);
    };
    for (const { weight, rows } of offers) {
      const [first, second] = sides.map((side) => {
        const own = rows.filter(({ one }) => side.has(one));
        const mass = sum(own.map(({ probability }) => probability));
        const centre = new Float64Array(model.coefficients.length);
        for (const { probability, x } of own) addScaled(centre, probability / mass, x);
        return { own, mass, centre };
      });
      if (sides.length > 1) add(weight * first.mass * second.mass, first.centre, second.centre);
      else for (const { probability, x } of first.own) add(weight * probability, x, first.centre);
    }
    return information;
  }
  return {
    whole: from([sharesOf(model, range(0, model.utility.alternatives.length))]),
    parts: contrasts.map(({ sides }) => from(sides)),
  };
}
