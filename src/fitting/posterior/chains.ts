// Runs any kind's Markov chains as rounds of short tasks: through warm-up, and then until they have converged.
import { clamp } from '../../common/numbers';
import { diagnose, type Diagnosis, ESS_TARGET, RHAT_TARGET, shortfall } from '../../inference/mcmc/diagnostics';
import { optional, withDefault } from '../../language/schema';
import { number } from '../../language/value-types';
import type { Random } from '../../numerics/random';
import { mean } from '../../numerics/statistics';
import type { FitContext, Task } from '../kind';
import { previewPosterior, type Run } from './posterior-report';

/** For the `estimate` block of a sampled kind. */
export const samplingKeys = {
  chains: withDefault(
    number({ integer: true, min: 1, max: 32 }),
    '4',
    'How many chains to run. They start apart, so their agreement shows that the sampler has converged.',
  ),
  draws: optional(
    number({ integer: true, min: 10, max: 100_000 }),
    `Draws to keep from each chain. Without it, the run goes on until R-hat is at most ${RHAT_TARGET} and the ` +
      `effective sample size at least ${ESS_TARGET} for all that it reports, or until it reaches its cap.`,
  ),
};

/** A chain while a task runs it. */
export interface Chain<State> {
  /** One iteration. During warm-up, `warmUp.done` of `warmUp.total` iterations came before it. */
  step(warmUp?: { readonly done: number; readonly total: number }): void;
  /** Writes the present draw. `detail` is given only for the few draws whose detail is kept. */
  record(draw: Float64Array, detail?: Float64Array): void;
  /** Plain data, from which the next task goes on. */
  save(): State;
}

/** Rows of `width` numbers, kept at every `every`th iteration after warm-up. */
interface Keeping {
  readonly width: number;
  readonly every: number;
}

interface Stretch<State> {
  readonly chain: number;
  readonly state: State | undefined;
  /** Iterations count from the end of warm-up, so that those of warm-up are negative. */
  readonly from: number;
  readonly to: number;
  readonly warmUp: number;
  readonly draws: Keeping;
  readonly details: Keeping;
}

interface StretchDone<State> {
  readonly state: State;
  readonly draws: Float64Array[];
  readonly details: Float64Array[];
}

export type ChainTask<Shared, State> = Task<Shared, Stretch<State>, StretchDone<State>>;

/** `open` has no saved state the first time, and then starts the chain at a random place. */
export function chainTask<Shared, State>(
  name: string,
  open: (shared: Shared, saved: State | undefined, random: Random, chain: number) => Chain<State>,
): ChainTask<Shared, State> {
  return {
    name,
    run(shared, stretch, random) {
      const { from, to, warmUp } = stretch;
      const chain = open(shared, stretch.state, random, stretch.chain);
      const draws: Float64Array[] = [];
      const details: Float64Array[] = [];
      for (let i = from; i < to; i++) {
        chain.step(i < 0 ? { done: i + warmUp, total: warmUp } : undefined);
        if (i < 0 || (i + 1) % stretch.draws.every !== 0) continue;
        const draw = new Float64Array(stretch.draws.width);
        const detailed = stretch.details.width > 0 && (i + 1) % stretch.details.every === 0;
        const detail = detailed ? new Float64Array(stretch.details.width) : undefined;
        chain.record(draw, detail);
        draws.push(draw);
        if (detail) details.push(detail);
      }
      return { state: chain.save(), draws, details };
    },
  };
}

export interface SamplingPlan<Shared, State> {
  readonly task: ChainTask<Shared, State>;
  readonly shared: Shared;
  readonly settings: { readonly chains: number; readonly draws: number | undefined };
  /** The numbers in a draw. */
  readonly width: number;
  /** The first so many of them must converge. By default, all. */
  readonly watched?: number;
  /** What the first numbers are called, in the preview of a run. */
  readonly names?: readonly string[];
  /** Bulky numbers, such as paths over time, kept for between `most` / 2 and `most` evenly spaced draws in all. */
  readonly detail?: { readonly width: number; readonly most: number };
  /** Iterations of each chain: in warm-up, in one task, before the first check, and at most after warm-up. */
  readonly warmUp: number;
  readonly perTask: number;
  readonly least: number;
  readonly cap: number;
  /** The least and the most by which a failed check multiplies the run's length. */
  readonly growth?: readonly [least: number, most: number];
  /** The part of the whole run's progress that sampling takes. */
  readonly progress: readonly [from: number, until: number];
  /** Follows "Warming up" and "Sampling" in the progress, such as "the benchmarks". */
  readonly subject?: string;
}

export interface Posterior<State = unknown> extends Run {
  /** Chain after chain. */
  readonly draws: readonly Float64Array[];
  readonly details: readonly Float64Array[];
  /** Where each chain ended. */
  readonly states: readonly State[];
  /** Of those numbers in a draw that the last check looked at, so that a report need not work them out again. */
  readonly diagnoses?: ReadonlyMap<number, Diagnosis>;
}

/** One number of every draw, chain after chain. */
export function drawsOf(rows: readonly Float64Array[], index: number): Float64Array {
  const values = new Float64Array(rows.length);
  for (let i = 0; i < values.length; i++) values[i] = rows[i][index];
  return values;
}

/** Of each number, over the draws. */
export const meanDraw = (rows: readonly Float64Array[]): Float64Array => rows[0].map((_, i) => mean(drawsOf(rows, i)));

const MOST_DRAWS = 8000;
/** Of each chain, before a run can be previewed or stopped. */
const FEWEST_DRAWS = 20;
const PREVIEWED = 8;

/** The most draws that a run with these settings keeps, over all its chains. */
export function mostDraws({ chains, draws }: SamplingPlan<unknown, unknown>['settings']): number {
  return draws === undefined ? MOST_DRAWS : chains * draws;
}

/** Iterations for each kept row. Past `most` in a chain, every other row is dropped and half as many are kept. */
function spacingAfter(iterations: number, most: number): number {
  let every = 1;
  while (Math.floor(iterations / every) > most) every *= 2;
  return every;
}

/** Each chain's rows, at the spacing that they were recorded with or, after thinning, a wider one. */
class Kept {
  rows: Float64Array[][];
  private every = 1;

  constructor(chains: number) {
    this.rows = Array.from({ length: chains }, () => []);
  }

  add(more: readonly Float64Array[][], every: number): void {
    const factor = every / this.every;
    this.rows = this.rows.map((rows, chain) => rows.concat(more[chain]).filter((_, i) => (i + 1) % factor === 0));
    this.every = every;
  }
}

/** Stops at the first shortfall above 1. Its number moves to the front of `order`, where the next check starts. */
function check(
  draws: readonly Float64Array[],
  chains: number,
  order: number[],
): { short?: number; diagnoses: Map<number, Diagnosis> } {
  const diagnoses = new Map<number, Diagnosis>();
  for (const [place, index] of order.entries()) {
    const diagnosis = diagnose(drawsOf(draws, index), chains);
    diagnoses.set(index, diagnosis);
    if (shortfall(diagnosis) <= 1) continue;
    order.unshift(...order.splice(place, 1));
    return { short: shortfall(diagnosis), diagnoses };
  }
  return { diagnoses };
}

interface Leg<State> {
  readonly to: number;
  readonly outputs: readonly Promise<StretchDone<State>>[];
}

export async function sampleChains<Shared, State>(
  context: FitContext,
  plan: SamplingPlan<Shared, State>,
): Promise<Posterior<State>> {
  const { task, shared, settings, width, warmUp, detail = { width: 0, most: 0 }, growth = [1.2, 1.6] } = plan;
  const { chains } = settings;
  const fixedLength = settings.draws !== undefined;
  const [draws, details] = [new Kept(chains), new Kept(chains)];
  const order = [...Array(plan.watched ?? width).keys()];
  let goal = settings.draws ?? Math.min(plan.least, plan.cap);
  let [shown] = plan.progress;
  let stage = 'Sampling';

  function keepingAfter(done: number): Pick<Stretch<State>, 'draws' | 'details'> {
    const every = spacingAfter(done, settings.draws ?? Math.ceil(MOST_DRAWS / chains));
    const wider = spacingAfter(done, Math.max(2, Math.floor(detail.most / chains)));
    return { draws: { width, every }, details: { width: detail.width, every: Math.max(every, wider) } };
  }

  const stopsAt = (done: number): boolean => done >= FEWEST_DRAWS && context.stopping();

  /** Each chain goes on as soon as its own last stretch has ended. */
  function startAfter(last?: Leg<State>): Leg<State> {
    const from = last?.to ?? -warmUp;
    const to = Math.min(from + plan.perTask, from < 0 ? 0 : goal);
    // The run may have to go on past its goal, so some of the bar is held back.
    shown += ((plan.progress[1] - shown) * (to - from)) / (goal - from + (fixedLength ? 0 : goal / 2));
    const inputs = draws.rows.map(async (_, chain) => {
      const state = (await last?.outputs[chain])?.state;
      return { chain, state, from, to: stopsAt(from) ? from : to, warmUp, ...keepingAfter(from) };
    });
    const name = [from < 0 ? 'Warming up' : stage, plan.subject ?? ''].join(' ').trim();
    return { to, outputs: context.start({ stage: name, task, shared, inputs, until: shown }) };
  }

  function preview(): void {
    // Those that have failed a check come first in `order`.
    const named = order
      .slice(0, PREVIEWED)
      .map((index) => ({ index, name: plan.names?.[index] ?? `Quantity ${index + 1}` }));
    const { rows } = draws;
    context.preview(() =>
      previewPosterior(
        chains,
        named.map(({ index, name }) => ({ name, draws: drawsOf(rows.flat(), index) })),
      ),
    );
  }

  for (let leg = startAfter(); ;) {
    const done = leg.to;
    let next = done < goal ? startAfter(leg) : undefined;
    const outputs = await Promise.all(leg.outputs);
    let stopped = done < goal && stopsAt(done);
    // Only chains that were ahead have gone on, and what they drew is dropped.
    if (stopped) await Promise.all(next?.outputs ?? []);
    const keeping = keepingAfter(done);
    draws.add(
      outputs.map((output) => output.draws),
      keeping.draws.every,
    );
    details.add(
      outputs.map((output) => output.details),
      keeping.details.every,
    );
    const checking = done >= goal && !fixedLength && done < plan.cap;
    const { short, diagnoses } = checking ? check(draws.rows.flat(), chains, order) : {};
    if (short !== undefined) {
      goal = Math.min(plan.cap, Math.ceil(goal * clamp(short, ...growth)));
      if (plan.subject === undefined) stage = 'Sampling until the chains agree';
      stopped = context.stopping();
      if (!stopped) next = startAfter(leg);
    }
    if (done >= FEWEST_DRAWS) preview();
    if (stopped || !next) {
      const [kept, detailed, states] = [draws.rows.flat(), details.rows.flat(), outputs.map(({ state }) => state)];
      return { chains, draws: kept, details: detailed, iterations: done, fixedLength, stopped, states, diagnoses };
    }
    leg = next;
  }
}
