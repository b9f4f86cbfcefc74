// The 5% and 95% points of very many quantities, without keeping their resamples: each batch gives an estimate of
// them from its three lowest and highest values, and the batches are averaged.

/** With more resamples in a batch, its 5% point would lie beyond the third lowest. */
const LARGEST_BATCH = 50;
const KEPT = 3;

export interface BootstrapSummary {
  readonly mean: Float32Array;
  readonly low: Float32Array;
  readonly high: Float32Array;
}

export class TailQuantiles {
  private state?: { sums: Float32Array; lowest: Float32Array; negatedHighest: Float32Array };

  constructor(private readonly resamples: number) {}

  add(values: Float32Array): void {
    const blank = (): Float32Array => new Float32Array(KEPT * values.length).fill(Infinity);
    this.state ??= { sums: new Float32Array(values.length), lowest: blank(), negatedHighest: blank() };
    const { sums, lowest, negatedHighest } = this.state;
    for (let i = 0; i < values.length; i++) {
      sums[i] += values[i];
      keepIfLow(lowest, KEPT * i, values[i]);
      keepIfLow(negatedHighest, KEPT * i, -values[i]);
    }
  }

  summary(): BootstrapSummary {
    if (!this.state) throw new Error('There are no resamples.');
    const { sums, lowest, negatedHighest } = this.state;
    // Blom's position, from 0, at which a normal sample's order statistics have the quantile as their mean.
    const position = Math.max(0, 0.05 * (this.resamples + 0.25) - 0.625);
    const [below, part] = [Math.floor(position), position % 1];
    const point = (kept: Float32Array, i: number): number =>
      (1 - part) * kept[KEPT * i + below] + (part > 0 ? part * kept[KEPT * i + below + 1] : 0);
    const mean = sums.map((total) => total / this.resamples);
    return { mean, low: mean.map((_, i) => point(lowest, i)), high: mean.map((_, i) => -point(negatedHighest, i)) };
  }
}

function keepIfLow(kept: Float32Array, first: number, value: number): void {
  let place = first + KEPT - 1;
  if (!(value < kept[place])) return;
  for (; place > first && kept[place - 1] > value; place--) kept[place] = kept[place - 1];
  kept[place] = value;
}

/** Moves a running average of batches towards one more, which is `share` of them all. */
export function averageIn(running: BootstrapSummary, batch: BootstrapSummary, share: number): void {
  for (const part of ['mean', 'low', 'high'] as const) {
    const [values, added] = [running[part], batch[part]];
    for (let i = 0; i < values.length; i++) values[i] += share * (added[i] - values[i]);
  }
}

export interface ResponseBand {
  readonly estimate: Float32Array;
  readonly lower?: Float32Array;
  readonly upper?: Float32Array;
}

/** The summary is that of the estimate's errors, unless it gives the `percentile` band itself. */
export function bandOf(
  estimate: Float32Array,
  summary: BootstrapSummary | undefined,
  percentile: boolean,
): ResponseBand {
  if (!summary) return { estimate };
  if (percentile) return { estimate, lower: summary.low, upper: summary.high };
  const less = (errors: Float32Array): Float32Array => estimate.map((value, i) => value - errors[i]);
  return { estimate: less(summary.mean), lower: less(summary.high), upper: less(summary.low) };
}

/** As even as they can be. */
export function batchesOf(resamples: number): number[] {
  const count = Math.ceil(resamples / LARGEST_BATCH);
  return Array.from({ length: count }, (_, i) => Math.floor((resamples + i) / count));
}
