// What a worker thread does. One leads the run, so that not even reading the data holds up the editor; the rest do tasks.
import { parentPort, workerData, type MessagePort } from 'node:worker_threads';
import { version } from '../../package.json';
import { Refusal } from '../common/problem';
import { checkSpec } from '../models/check-spec';
import { fitModel, runTask } from '../models/fit-model';
import type { ModelKind } from '../models/kind';
import { readSpec } from '../models/read-spec';
import { encodeResult, FORMAT_VERSION } from '../report/archive';
import { checkReferences } from '../report/items';
import { reportSchema } from '../report/result-schema';
import { DiskFiles } from './disk-files';
import type { Outcome, RunRequest } from './outcome';
import { Pool, TaskFault } from './pool';
import type { FromLead, Job, Reply, Role } from './protocol';
import { describeFault } from './worker-death';

type Tell = (stage: string, fraction: number) => void;

async function lead(
  { specPath, text, threads }: RunRequest,
  script: string,
  kinds: readonly ModelKind[],
  tell: Tell,
): Promise<Outcome> {
  tell('Reading the data', 0);
  const pool = new Pool(script, threads);
  const files = new DiskFiles(specPath);
  const { problems, ready } = await checkSpec(readSpec(text, kinds), files);
  if (!ready) return { status: 'refused', problems };

  let reached = 0;
  const { report, state } = await fitModel(ready, problems, (round, key) => {
    const from = reached;
    const to = (reached = Math.min(1, Math.max(from, round.until)));
    return pool.run(round, key, (done) =>
      tell(round.stage, from + ((to - from) * done) / Math.max(1, round.inputs.length)),
    );
  });
  tell('Saving the result', 1);
  // Better to fail now than to save what cannot be opened.
  checkReferences(reportSchema.parse(report));
  const { kind, title, seed } = ready;
  const about = {
    formatVersion: FORMAT_VERSION,
    productVersion: version,
    model: kind.name,
    title,
    seed,
    spec: text,
    data: files.fingerprints,
  };
  return { status: 'done', archive: encodeResult({ about, report, state }), problems };
}

function doTasks(port: MessagePort, kinds: readonly ModelKind[]): void {
  const tasks = new Map(kinds.flatMap((kind) => kind.tasks).map((task) => [task.name, task]));
  let shared: unknown;
  port.on('message', (job: Job) => {
    if (job.shared) shared = job.shared.value;
    const reply = (message: Reply): void => port.postMessage(message);
    try {
      const task = tasks.get(job.task);
      if (!task) throw new Error(`No kind lists the task ${job.task}.`);
      reply({ output: runTask(task, shared, job.input, job.key, job.index) });
    } catch (thrown) {
      reply(thrown instanceof Refusal ? { problem: thrown.problem } : { fault: describeFault(thrown) });
    }
  });
}

function outcomeOf(thrown: unknown): Outcome {
  if (thrown instanceof Refusal) return { status: 'refused', problems: [thrown.problem] };
  return { status: 'failed', message: thrown instanceof TaskFault ? thrown.message : describeFault(thrown) };
}

export function serve(kinds: readonly ModelKind[]): void {
  const [port, role] = [parentPort, workerData as Role];
  if (!port) throw new Error('This script runs only in a worker thread.');
  if (role.role === 'tasks') return doTasks(port, kinds);
  const send = (message: FromLead): void => port.postMessage(message);
  void lead(role.request, role.script, kinds, (stage, fraction) => send({ stage, fraction }))
    .catch(outcomeOf)
    .then((outcome) => send({ outcome }));
}
