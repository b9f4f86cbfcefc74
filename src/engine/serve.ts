// What a worker thread does. One leads the run, so that not even reading the data holds up the editor; the rest do tasks.
import { parentPort, workerData, type MessagePort } from 'node:worker_threads';
import { Refusal } from '../common/problem';
import { runTask } from '../fitting/fit-model';
import type { ModelKind } from '../fitting/kind';
import { leadRun } from './lead';
import type { Reply, Role, ThreadJob } from './protocol';
import { describeFault } from './worker-death';

function doTasks(port: MessagePort, kinds: readonly ModelKind[]): void {
  const tasks = new Map(kinds.flatMap((kind) => kind.tasks).map((task) => [task.name, task]));
  const slots: unknown[] = [];
  port.on('message', (job: ThreadJob) => {
    if (job.shared) slots[job.slot] = job.shared.value;
    const reply = (message: Reply): void => port.postMessage(message);
    try {
      const task = tasks.get(job.task);
      if (!task) throw new Error(`No kind lists the task ${job.task}.`);
      reply({ output: runTask(task, slots[job.slot], job.input, job.key, job.index) });
    } catch (thrown) {
      reply(thrown instanceof Refusal ? { problem: thrown.problem } : { fault: describeFault(thrown) });
    }
  });
}

export function serve(kinds: readonly ModelKind[]): void {
  const [port, role] = [parentPort, workerData as Role];
  if (!port) throw new Error('This script runs only in a worker thread.');
  if (role.role === 'tasks') doTasks(port, kinds);
  else void leadRun(port, role, kinds);
}
