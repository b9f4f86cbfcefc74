// A Kalman filter of noise plus drift, run on every column of an equation and its target at once, which whitens the regression.
import { Kernel } from '../../../numerics/kernels/load';
import built from './built/filter';
import { LEAST_VARIANCE } from './comparison';
import type { Drift, Equation } from './equation';

/** Their arguments are counts, numbers and addresses: see filter.as.ts. */
const kernel = new Kernel<Record<'advance' | 'regress', (...args: number[]) => number>>(built);

/** A weighted sum of the coming periods, with that sum of each column. */
export interface Question {
  readonly weights: Float64Array;
  readonly sums: readonly number[];
}

export class Filter {
  /** The columns, and then the target. */
  readonly width: number;
  /** The products of the whitened series. */
  readonly gram: Float64Array;
  /** What each series' drift is expected to be in the next period. */
  readonly slow: Float64Array;
  private readonly stride: number;
  private readonly space;
  private period = 0;
  private memory = 0;
  private drift: Drift = { variance: 0, persistence: 1 };
  private asked = 0;

  /** `most` is the most questions that it will be asked at once. */
  constructor({ columns, target, ends }: Equation, most = 0) {
    const width = (this.width = columns.length + 1);
    const stride = (this.stride = width + (width % 2));
    const [cells, square, sides] = [target.length * stride, width * width, (width + 1) * (most + 1)];
    this.space = kernel.open({
      floats: {
        ...{ rows: cells, whitened: cells, state: 5, noise: stride, slow: stride, gram: square, scratch: square },
        ...{ precisions: width, sides, solved: sides, out: 2 * (most + 1) * ends.length },
      },
      ints: { ends: ends.length },
    });
    const { rows, gram, slow } = this.space.floats;
    [this.gram, this.slow] = [gram, slow];
    this.space.ints.ends.set(ends);
    [...columns, target].forEach((column, i) => {
      for (let t = 0; t < column.length; t++) rows[t * stride + i] = column[t];
    });
  }

  restart(memory: number, drift: Drift): void {
    const { state, noise, slow, gram } = this.space.floats;
    for (const values of [state, noise, slow, gram]) values.fill(0);
    state[0] = 1 / (1 - memory ** 2);
    state[1] = drift.persistence < 1 ? drift.variance / (1 - drift.persistence ** 2) : 0;
    [this.period, this.memory, this.drift] = [0, memory, drift];
  }

  advanceTo(origin: number): void {
    const { width, stride, period, memory, drift } = this;
    const { rows, state, noise, slow, whitened, scratch, gram } = this.space.floats;
    const addresses = [state, noise, slow, whitened, scratch, gram].map(({ byteOffset }) => byteOffset);
    const first = rows.byteOffset + 8 * period * stride;
    this.space.run.advance(first, width, origin - period, memory, drift.persistence, drift.variance, ...addresses);
    this.period = origin;
  }

  /** Works out what the states foretell of each sum, and the variance of the rest. */
  ask(questions: readonly Question[]): void {
    const { memory, drift } = this;
    const { state, noise, slow, sides } = this.space.floats;
    const [size, across] = [this.width - 1, questions.length + 1];
    this.asked = questions.length;
    for (let w = 1; w < across; w++) {
      const { weights, sums } = questions[w - 1];
      let fast = 0;
      let lasting = 0;
      let variance = 0;
      for (let j = weights.length - 1; j >= 0; j--) {
        variance += fast * fast + drift.variance * lasting * lasting;
        fast = weights[j] + memory * fast;
        lasting = weights[j] + drift.persistence * lasting;
      }
      for (let i = 0; i < size; i++) sides[i * across + w] = sums[i] - fast * noise[i] - lasting * slow[i];
      sides[size * across + w] = fast * noise[size] + lasting * slow[size];
      sides[(size + 1) * across + w] =
        variance + fast * fast * state[0] + 2 * fast * lasting * state[2] + lasting * lasting * state[1];
    }
  }

  /** For each form: the log likelihood and each question's mean, and then a gap and each one's variance. The next call overwrites them. */
  answers(priorPrecisions: Float64Array): Float64Array {
    const { run, floats, ints } = this.space;
    const { gram, precisions, state, sides, scratch, solved, out } = floats;
    precisions.set(priorPrecisions);
    const solves = run.regress(
      gram.byteOffset,
      this.width - 1,
      precisions.byteOffset,
      ints.ends.byteOffset,
      LEAST_VARIANCE,
      state.byteOffset,
      sides.byteOffset,
      this.asked,
      scratch.byteOffset,
      solved.byteOffset,
      out.byteOffset,
    );
    if (!solves) throw new Error('A posterior precision is not positive definite.');
    return out;
  }
}
