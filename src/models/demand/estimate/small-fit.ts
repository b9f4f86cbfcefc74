// A small fit is over sooner than other threads could warm up for it.
import { withWorkspaces } from '../../../numerics/kernels/scope';
import { Random } from '../../../numerics/random';
import { sum } from '../../../numerics/statistics';
import type { FitContext, Task } from '../../../fitting/kind';
import { copiesOf } from '../model/integration';
import type { PreparedDemand } from '../spec/prepare';

/** Rows; those times consumers and products, and times parameters; and starts, scenarios and firms to price. */
const [MOST_ROWS, MOST_WORK, MOST_JOBS] = [5000, 1e6, 8];

export function isSmall({
  markets,
  agents,
  integration,
  tastes,
  method,
  scenarios,
  priceSearch,
}: PreparedDemand): boolean {
  const consumers = agents.map((one) => one.weights.length * copiesOf(one, integration));
  const work = sum(markets.map(({ shares: { length }, nodeSet }) => length * (length / 4 + consumers[nodeSet])));
  return (
    sum(markets.map(({ shares }) => shares.length)) <= MOST_ROWS &&
    work * (tastes.length + 1) <= MOST_WORK &&
    method.starts + scenarios.length + priceSearch.firms.length <= MOST_JOBS
  );
}

/** Runs the tasks on the thread that leads the fit. None of this kind's draws random numbers. */
export function onThisThread(context: FitContext): FitContext {
  const run = async <Shared, Input, Output>(
    task: Task<Shared, Input, Output>,
    shared: Shared,
    given: Input | Promise<Input>,
  ): Promise<Output> => {
    const input = await given;
    return withWorkspaces(() => task.run(shared, input, new Random(context.seed)));
  };
  const start: FitContext['start'] = ({ task, shared, inputs }) =>
    inputs.map((input) => {
      const output = run(task, shared, input);
      // A fit that has failed awaits no more of them.
      output.catch(() => undefined);
      return output;
    });
  return { ...context, start, round: (round) => Promise.all(start(round)), preview: () => undefined };
}
