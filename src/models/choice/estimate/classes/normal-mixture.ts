// Samples each household's tastes under a mixture of normals with one covariance (Allenby, Arora and Ginter 1998).
import type { Task } from '../../../../fitting/kind';
import {
  cholesky,
  logDeterminantFromCholesky,
  solveCholesky,
  solveLowerTransposed,
} from '../../../../numerics/cholesky';
import { addScaled, dot, identity, multiply } from '../../../../numerics/matrix';
import type { Random } from '../../../../numerics/random';
import { range } from '../../model/occasions';
import { HouseholdLogit } from './likelihood';
import { type ClassProblem, Mixture } from './mixture';
import { WithinCovariance } from './within-covariance';

const [WARM_UP, SWEEPS] = [300, 1000];
/** The part of the households' steps that should be accepted. */
const ACCEPTED = 0.35;
/** Steps in the log of a spread, for one that is well known and one that is not. */
const STRETCHES = [0.2, 0.8];

interface MixtureStart {
  readonly count: number;
  /** The maximum of the latent class logit. */
  readonly point: Float64Array;
  /** Each coefficient's standard deviation over all households. That within classes is a part of it. */
  readonly spreads: readonly number[];
  readonly draws: number;
}

/** A block of the centres that moves as one: a class's own coefficients, or those that all share. */
interface Block {
  readonly home?: number;
  readonly coefficients: readonly number[];
  readonly places: readonly number[];
}

export function pickClass(chances: readonly number[], random: Random): number {
  let [c, left] = [0, random.uniform()];
  while (c + 1 < chances.length && (left -= chances[c]) > 0) c++;
  return c;
}

/** A household's coefficients are its class's centre plus its deviation, or the logs of those that are held to a sign. */
class Chain {
  private readonly point: Float64Array;
  private readonly sizes: Float64Array;
  private readonly homes: Int32Array;
  /** Of the coefficients that vary. */
  private readonly deviations: Float64Array[];
  private readonly covariance: WithinCovariance;
  private logs: Float64Array;
  private readonly varying: readonly number[];
  private readonly signs: Int8Array;
  private readonly blocks: readonly Block[];
  private readonly logit: HouseholdLogit;
  private readonly tastes: Float64Array;
  private reach = 0.7;

  constructor(
    private readonly problem: ClassProblem,
    private readonly mixture: Mixture,
    { point: start, spreads }: MixtureStart,
    private readonly random: Random,
  ) {
    const { rows, coefficients } = problem;
    this.point = start.slice();
    this.sizes = mixture.sizesAt(start);
    this.signs = Int8Array.from(coefficients, ({ sign }) => sign);
    this.varying = range(0, rows.size).filter((k) => coefficients[k].varies);
    this.covariance = new WithinCovariance(this.varying.map((k) => Math.SQRT1_2 * spreads[k]));
    [this.logit, this.tastes] = [new HouseholdLogit(rows), new Float64Array(rows.size)];
    mixture.objective(start, new Float64Array(start.length));
    this.homes = Int32Array.from(rows.weights, (_, h) =>
      pickClass(
        mixture.memberships.map((own) => own[h]),
        random,
      ),
    );
    this.deviations = Array.from(rows.weights, () => this.addNoise(new Float64Array(this.varying.length), 1));
    this.logs = rows.weights.map((_, h) => this.logOf(h));
    const common = range(0, rows.size).filter((k) => !coefficients[k].varies);
    this.blocks = [
      ...range(0, mixture.count).map((home) => this.blockOf(this.varying, home)),
      ...(common.length > 0 ? [this.blockOf(common)] : []),
    ];
  }

  /** Steps that hold the households' tastes mix well where spreads are wide, and those that hold their deviations where narrow. */
  sweep(index: number): void {
    const accepted = this.moveHouseholds();
    if (index < WARM_UP) this.reach = Math.min(1, this.reach * Math.exp(0.3 * (accepted - ACCEPTED)));
    this.drawPopulation();
    if (index % 3 === 0) this.moveHomes();
    else if (index % 9 === 1) for (const block of this.blocks) this.shift(block);
    else this.stretch(this.random.integer(this.varying.length));
  }

  /** Every household's coefficients, in the data's units. */
  draw(): Float32Array {
    const { size, scales } = this.problem.rows;
    const draw = new Float32Array(size * this.homes.length);
    this.homes.forEach((home, h) =>
      this.tastesOf(home, this.deviations[h]).forEach((taste, k) => (draw[h * size + k] = taste / scales[k])),
    );
    return draw;
  }

  private blockOf(coefficients: readonly number[], home?: number): Block {
    return { home, coefficients, places: coefficients.map((k) => this.mixture.places[home ?? 0][k]) };
  }

  private accepts(gain: number): boolean {
    return gain >= 0 || Math.log(this.random.uniform()) < gain;
  }

  private addNoise(deviation: Float64Array, times: number): Float64Array {
    const [{ factor }, { length }] = [this.covariance, deviation];
    for (let l = 0; l < length; l++) {
      const noise = times * this.random.normal();
      for (let k = l; k < length; k++) deviation[k] += factor[k * length + l] * noise;
    }
    return deviation;
  }

  private tastesOf(home: number, deviation: Float64Array): Float64Array {
    const { tastes, varying, signs, point } = this;
    const places = this.mixture.places[home];
    for (let k = 0; k < tastes.length; k++) tastes[k] = point[places[k]];
    for (let i = 0; i < varying.length; i++) tastes[varying[i]] += deviation[i];
    for (let k = 0; k < tastes.length; k++) if (signs[k] !== 0) tastes[k] = signs[k] * Math.exp(tastes[k]);
    return tastes;
  }

  private logOf(h: number, home = this.homes[h], deviation = this.deviations[h]): number {
    return this.logit.logLikelihood(h, this.tastesOf(home, deviation));
  }

  /** The proposal keeps the prior (Crank-Nicolson), so the likelihood alone decides. Gives the part accepted. */
  private moveHouseholds(): number {
    const { deviations, logs, reach } = this;
    const [kept, proposed] = [Math.sqrt(1 - reach * reach), new Float64Array(this.varying.length)];
    let accepted = 0;
    for (let h = 0; h < logs.length; h++) {
      for (let i = 0; i < proposed.length; i++) proposed[i] = kept * deviations[h][i];
      const log = this.logOf(h, this.homes[h], this.addNoise(proposed, reach));
      if (!this.accepts(log - logs[h])) continue;
      deviations[h].set(proposed);
      logs[h] = log;
      accepted++;
    }
    return accepted / logs.length;
  }

  /** A household takes its deviation with it to another class. */
  private moveHomes(): void {
    const { homes, logs, sizes } = this;
    for (let h = 0; h < homes.length; h++) {
      const home = (homes[h] + 1 + this.random.integer(sizes.length - 1)) % sizes.length;
      const log = this.logOf(h, home);
      if (this.accepts(log - logs[h] + Math.log(sizes[home] / sizes[homes[h]]))) [homes[h], logs[h]] = [home, log];
    }
  }

  /** The classes' sizes and centres, and the covariance, given the households' tastes. */
  private drawPopulation(): void {
    const { homes, deviations, sizes, random, varying } = this;
    const { weights } = this.problem.rows;
    const size = varying.length;
    const counts = new Float64Array(sizes.length);
    const moves = Array.from(sizes, () => new Float64Array(size));
    homes.forEach((home, h) => {
      counts[home] += weights[h];
      addScaled(moves[home], weights[h], deviations[h]);
    });
    moves.forEach((move, c) => {
      if (counts[c] > 0) {
        for (let i = 0; i < size; i++) move[i] /= counts[c];
        this.addNoise(move, 1 / Math.sqrt(counts[c]));
      }
      const { places } = this.blocks[c];
      if (this.accepts(this.priorGain(places, move))) places.forEach((place, i) => (this.point[place] += move[i]));
      else move.fill(0);
    });
    const squares = new Float64Array(size * size);
    for (let h = 0; h < homes.length; h++) {
      const own = deviations[h];
      addScaled(own, -1, moves[homes[h]]);
      for (let k = 0; k < size; k++) for (let l = 0; l <= k; l++) squares[k * size + l] += weights[h] * own[k] * own[l];
    }
    this.covariance.draw(
      squares,
      counts.reduce((a, b) => a + b),
      random,
    );
    const gammas = counts.map((count) => random.gamma(count + 1));
    const total = gammas.reduce((a, b) => a + b);
    sizes.set(gammas.map((gamma) => gamma / total));
  }

  private priorGain(places: readonly number[], move: Float64Array): number {
    return places.reduce((gain, place, i) => {
      const { mean, sd } = this.mixture.priors[place];
      return gain - (move[i] * (this.point[place] - mean + move[i] / 2)) / sd ** 2;
    }, 0);
  }

  /** Newton's step for a block, with the deviations held, and the factor of the information. It brings `logs` up to date. */
  private newton({ home, coefficients, places }: Block): { step: Float64Array; factor: Float64Array } {
    const { logit, signs, homes, point } = this;
    const { weights, size } = this.problem.rows;
    const { length } = places;
    const [slopes, information] = [new Float64Array(length), new Float64Array(length * length)];
    for (let h = 0; h < homes.length; h++) {
      if (home !== undefined && homes[h] !== home) continue;
      const tastes = this.tastesOf(homes[h], this.deviations[h]);
      this.logs[h] = logit.evaluate(h, tastes);
      for (let i = 0; i < length; i++) {
        const k = coefficients[i];
        const part = weights[h] * (signs[k] ? tastes[k] : 1);
        slopes[i] += part * logit.slopes[k];
        for (let j = 0; j <= i; j++) {
          const l = coefficients[j];
          information[i * length + j] += part * (signs[l] ? tastes[l] : 1) * logit.information[k * size + l];
        }
      }
    }
    places.forEach((place, i) => {
      const { mean, sd } = this.mixture.priors[place];
      slopes[i] -= (point[place] - mean) / sd ** 2;
      information[i * (length + 1)] += 1 / sd ** 2;
    });
    const factor = cholesky(information, length) ?? identity(length);
    return { step: solveCholesky(factor, slopes), factor };
  }

  /** A centre moves, and its households with it. The proposal is normal about Newton's step (Gamerman 1997). */
  private shift(block: Block): void {
    const { places } = block;
    const { weights } = this.problem.rows;
    const [point, logs] = [this.point.slice(), this.logs.slice()];
    const logProposal = ({ step, factor }: ReturnType<Chain['newton']>, move: Float64Array): number => {
      const gap = move.map((one, i) => one - step[i]);
      const noise = multiply(gap, factor, 1, gap.length, gap.length);
      return (logDeterminantFromCholesky(factor, gap.length) - dot(noise, noise)) / 2;
    };
    const here = this.newton(block);
    const noise = Float64Array.from(places, () => this.random.normal());
    const move = solveLowerTransposed(here.factor, noise).map((one, i) => one + here.step[i]);
    const forth = logProposal(here, move) - this.priorGain(places, move);
    places.forEach((place, i) => (this.point[place] += move[i]));
    const back = logProposal(
      this.newton(block),
      move.map((one) => -one),
    );
    if (this.accepts(dot(weights, this.logs) - dot(weights, logs) + back - forth)) return;
    this.point.set(point);
    this.logs = logs;
  }

  /** One coefficient's spread changes, and every deviation with it. */
  private stretch(i: number): void {
    const { weights } = this.problem.rows;
    const ratio = Math.exp(STRETCHES[this.random.integer(STRETCHES.length)] * this.random.normal());
    for (const own of this.deviations) own[i] *= ratio;
    const logs = weights.map((_, h) => this.logOf(h));
    if (this.accepts(this.covariance.priorGain(i, ratio) + dot(weights, logs) - dot(weights, this.logs))) {
      this.covariance.stretch(i, ratio);
      this.logs = logs;
    } else for (const own of this.deviations) own[i] /= ratio;
  }
}

export const sampleMixture: Task<ClassProblem, MixtureStart, Float32Array[]> = {
  name: 'choice.sample-mixture',
  run(problem, start, random) {
    const { count, draws } = start;
    const chain = new Chain(problem, new Mixture(problem, count), start, random);
    let done = 0;
    return range(1, draws + 1).map((draw) => {
      while (done < WARM_UP + (SWEEPS * draw) / draws) chain.sweep(done++);
      return chain.draw();
    });
  },
};
