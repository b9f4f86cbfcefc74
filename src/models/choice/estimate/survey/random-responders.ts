// Respondents whose answers a blind guess explains better than the tastes of any of the others.
import type { Interval } from '../../../../inference/mcmc/diagnostics';
import { Z_90 } from '../../../../numerics/distributions';
import type { Random } from '../../../../numerics/random';
import { sum } from '../../../../numerics/statistics';
import { type Occasions, occasionsOf, range } from '../../model/occasions';
import { memberCount, type Tastes } from '../../model/survey/tastes';
import { PanelLogit, type PanelRows } from '../classes/likelihood';

const SAMPLES = 600;
const BATCH = 30;
/** Whoever is this many times likelier to have tastes than to guess needs no more samples. */
const PLAINLY_EARNEST = 200;
/** Twice the log likelihood ratio that shows that anybody guesses. */
const EVIDENCE = 6;
const LEAST_FACTOR = 0.005;

/** Each respondent's log likelihood of guessing: among all on the screen, or among the products alone. */
function blindGuesses(occasions: Occasions, outside: number, { counts, totals, weights }: PanelRows): Float64Array {
  const { starts, alternatives } = occasions;
  return weights.map((_, h) => {
    let [all, products] = [0, 0];
    for (const t of occasionsOf(occasions, h)) {
      const shown = starts[t + 1] - starts[t];
      const none = alternatives.subarray(starts[t], starts[t + 1]).indexOf(outside);
      all -= totals[t] * Math.log(shown);
      products -=
        none >= 0 && counts[starts[t] + none] > 0 ? Infinity : totals[t] * Math.log(shown - Number(none >= 0));
    }
    return products > all
      ? products + Math.log((1 + Math.exp(all - products)) / 2)
      : all + Math.log((1 + Math.exp(products - all)) / 2);
  });
}

/** Each respondent's mean likelihood under the tastes that `sample` gives, over that of guessing. Their own do not count. */
function bayesFactors(
  rows: PanelRows,
  blind: Float64Array,
  sample: (i: number) => { owner: number; tastes: Float64Array },
): Float64Array {
  const logit = new PanelLogit(rows);
  const factors = new Float64Array(blind.length);
  let open = range(0, blind.length);
  for (let i = 0; i < SAMPLES && open.length > 0; i++) {
    const { owner, tastes } = sample(i);
    const logs = logit.evaluate(tastes, open);
    for (const h of open) if (h !== owner) factors[h] += Math.exp(Math.min(50, logs[h] - blind[h])) / SAMPLES;
    if (i % BATCH === 0) open = open.filter((h) => factors[h] < PLAINLY_EARNEST);
  }
  return factors;
}

export interface Guessing {
  /** Each respondent's chance of having answered at random. All are 0 unless the data show that some did. */
  readonly chances: Float64Array;
  /** The part of all who did. Few tasks cannot tell who they all are. */
  readonly share: Interval;
}

const SHARES = range(0, 200).map((i) => i / 200);

function guessingFrom(factors: Float64Array): Guessing {
  // One odd respondent proves nothing: their own tastes may just be rare.
  const logs = SHARES.map((share) =>
    sum(factors.map((factor) => Math.log(1 - share + share / Math.max(factor, LEAST_FACTOR)))),
  );
  const top = Math.max(...logs);
  const estimate = SHARES[logs.indexOf(top)];
  const likely = SHARES.filter((_, i) => 2 * (top - logs[i]) <= Z_90 ** 2);
  return {
    chances: factors.map((factor) => (2 * top > EVIDENCE ? estimate / (estimate + (1 - estimate) * factor) : 0)),
    share: { estimate, lower: likely[0], upper: likely[likely.length - 1] + SHARES[1] },
  };
}

interface Answers {
  readonly rows: PanelRows;
  readonly occasions: Occasions;
  readonly outside: number;
}

/** `aimless` is given where the tastes are those of classes. */
export function findGuessing(
  { rows, occasions, outside }: Answers,
  tastes: Tastes,
  aimless: readonly boolean[] | undefined,
  random: Random,
): Guessing {
  const { size, draws } = tastes;
  const blind = blindGuesses(occasions, outside, rows);
  function against(weights: Float64Array): Guessing {
    const total = sum(weights);
    if (!(total > 0)) return guessingFrom(blind.map(() => 1));
    // Systematic sampling, so that each member has its due, in an order that jumps about.
    const sample = (i: number): { owner: number; tastes: Float64Array } => {
      const target = (((i * 373) % SAMPLES) + 0.5) * (total / SAMPLES);
      let member = 0;
      for (let reached = weights[0]; reached < target && member + 1 < weights.length;) reached += weights[++member];
      const draw = draws[random.integer(draws.length)];
      return { owner: aimless ? -1 : member, tastes: rows.scales.map((scale, k) => scale * draw[member * size + k]) };
    };
    return guessingFrom(bayesFactors(rows, blind, sample));
  }
  if (aimless) return against(Float64Array.from(aimless, (one, c) => (one ? 0 : tastes.weights[0][c])));
  const first = against(new Float64Array(memberCount(tastes)).fill(1));
  // Those who guess are among the others too, and make guessing look like a taste.
  return sum(first.chances) === 0 ? first : against(first.chances.map((chance) => 1 - chance));
}
