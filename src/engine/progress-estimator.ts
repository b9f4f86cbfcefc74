import type { Progress } from './outcome';

const QUIET_MS = 200;
/** Before this, threads are still starting and the code is not yet compiled. */
const WARM_UP_MS = 1000;

/** Adds the time left to a run's progress, and passes on only as much as a reader can follow. */
export class ProgressEstimator {
  private start?: { readonly time: number; readonly fraction: number };
  private last = { stage: '', time: -Infinity };

  /** `time` is in milliseconds. Gives nothing for a step that is not worth showing. */
  next(stage: string, fraction: number, time: number, resumed = false): Progress | undefined {
    // Neither reading the data nor an earlier run's work is a guide to the pace of the fit.
    if (resumed || (fraction === 0 && stage !== this.last.stage)) this.start = { time, fraction };
    if (stage === this.last.stage && time - this.last.time < QUIET_MS) return undefined;
    this.last = { stage, time };
    this.start ??= { time, fraction: 0 };
    const [spent, done] = [time - this.start.time, fraction - this.start.fraction];
    if (done <= 0 || fraction >= 1 || spent < WARM_UP_MS) return { stage, fraction };
    return { stage, fraction, secondsLeft: (spent * (1 - fraction)) / done / 1000 };
  }
}
