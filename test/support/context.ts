import { contextOf, type Watcher } from '../../src/fitting/fit-context';
import { runTask } from '../../src/fitting/fit-model';

/** For calling one step of a fit, on this thread. */
export const contextHere = (watcher: Partial<Watcher> = {}) =>
  contextOf(
    1,
    async ({ task, shared, inputs }, key) => inputs.map((input, index) => runTask(task, shared, input, key, index)),
    { preview: () => undefined, stopping: () => false, ...watcher },
  );
