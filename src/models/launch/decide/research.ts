// What a study before the decision is worth: one of the product's own sales, or one of what it takes from its firm.
import { Stencil } from '../model/programme/goodwill-grid';
import { choose, meanOf } from './choice';
import { ROUGH, type Situation, solveFor, valueIn } from './situation';

export interface Research {
  /** The share of today's doubt that is left. */
  readonly left: number;
  readonly worth: number;
  /** NaN where the spec gives none. */
  readonly cost: number;
}

const LEFT = Float64Array.of(0, 0.15, 0.3, 0.45, 0.6, 0.75, 0.9, 1);
/** The cannibalizations that are solved for, in standard deviations from the mean. */
const SCORES = Float64Array.of(-5, -3, -2, -1, 0, 1, 2, 3, 5);

/** Before a study, the mean that it will leave is itself normal. The firm then goes ahead only if that pays. */
function expectedAfter(valueAt: (score: number) => number): number {
  let [sum, total] = [0, 0];
  for (let i = -100; i <= 100; i++) {
    const weight = Math.exp(-((i / 20) ** 2) / 2);
    sum += weight * Math.max(0, valueAt(i / 20));
    total += weight;
  }
  return sum / total;
}

/** A study that halves the doubt adds three times today's precision. */
function studiesOf(worthOf: (left: number) => number, halvingCost: number): Research[] {
  return Array.from({ length: 21 }, (_, i) => {
    const left = 1 - i / 20;
    return { left, worth: i === 0 ? 0 : Math.max(0, worthOf(left)), cost: (halvingCost * (1 / left ** 2 - 1)) / 3 };
  });
}

/** Equation 27 of Hitsch (2006), for this product. */
export function salesResearch(situation: Situation, halvingCost: number): Research[] {
  const { inputs, start } = situation;
  if (inputs.sd === 0) return [];
  const mean = meanOf(start);
  const values = LEFT.map((left) => {
    const spread = inputs.sd * Math.sqrt(1 - left ** 2);
    const programme = solveFor({ ...situation, inputs: { ...inputs, sd: left * inputs.sd } }, ROUGH, {
      also: { low: mean - 3 * spread, high: mean + 4.5 * spread },
      policyAges: 0,
    });
    const valueAt = (score: number): number => choose(programme, start, spread * score).value;
    return left === 1 ? Math.max(0, valueAt(0)) : expectedAfter(valueAt);
  });
  const stencil = new Stencil();
  return studiesOf((left) => stencil.at(LEFT, left).of(values, 0) - values[LEFT.length - 1], halvingCost);
}

/** A product's own sales never show it, so only a study can. `value` is today's, on the usual grid. */
export function cannibalizationResearch(situation: Situation, value: number, halvingCost: number): Research[] {
  const { inputs } = situation;
  const taken = inputs.cannibalization;
  if (!taken?.sd) return [];
  const values = SCORES.map((score) =>
    valueIn({
      ...situation,
      inputs: { ...inputs, cannibalization: { ...taken, rate: taken.rate + score * taken.sd } },
    }),
  );
  const roughness = values[SCORES.indexOf(0)] - value;
  const stencil = new Stencil();
  const after = (spread: number): number =>
    expectedAfter((score) => stencil.at(SCORES, spread * score).of(values, 0) - roughness);
  return studiesOf((left) => after(Math.sqrt(1 - left ** 2)) - Math.max(0, value), halvingCost);
}

export function bestResearch<Option extends Research>(options: readonly Option[]): Option {
  return options.reduce((best, one) => (one.worth - one.cost > best.worth - best.cost ? one : best));
}
