// A whole fit of any spec on one thread, with the CPU time of each round.
import { readFileSync } from 'node:fs';
import { fitModel, runTask } from '../../../src/fitting/fit-model';
import { Nuts } from '../../../src/inference/mcmc/nuts';
import { recordsOf } from '../../../src/report/table';
import { cpu, job, readied } from './job';

/** So far. */
const peakMegabytes = () => Number(/VmHWM:\s*(\d+)/.exec(readFileSync('/proc/self/status', 'utf8'))![1]) / 1024;

/** Counted from outside, so that the product needs no counter. */
let gradients = 0;
const { move } = Nuts.prototype;
Nuts.prototype.move = function (...args) {
  const transition = move.apply(this, args);
  gradients += transition.steps;
  return transition;
};

void job(async ({ spec, times = 1 }) => {
  const idleMegabytes = peakMegabytes();
  const ready = await readied(spec);
  let firstMegabytes: number | undefined;
  for (let done = 1; ; done++) {
    const rounds: object[] = [];
    gradients = 0;
    const start = cpu();
    const { report } = await fitModel(ready, [], async ({ task, shared, inputs }, key) => {
      const began = cpu() - start;
      const outputs: any[] = inputs.map((input, index) => runTask(task, shared, input, key, index));
      // A stretch of a chain says which iterations it runs, and a search how many it took.
      const stretches: any[] = [...inputs];
      const counts = stretches.map((one, i) =>
        one?.warmUp === undefined ? (outputs[i]?.iterations ?? 1) : one.to - one.from,
      );
      const iterations = counts.reduce((sum, count) => sum + count, 0);
      rounds.push({
        task: task.name,
        began,
        ended: cpu() - start,
        iterations,
        gradients,
        warmUp: stretches[0]?.from < 0,
      });
      return outputs;
    });
    firstMegabytes ??= peakMegabytes() - idleMegabytes;
    const parameters = report.tables.find(({ name }) => name === 'parameters');
    if (done === times)
      return {
        rounds,
        whole: cpu() - start,
        firstMegabytes,
        converged: report.summary.converged,
        parameters: parameters && recordsOf(parameters),
      };
  }
});
