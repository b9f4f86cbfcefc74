// The thread that checks a spec, hands out its tasks, and packs the result.
import { readFile } from 'node:fs/promises';
import { totalmem } from 'node:os';
import type { MessagePort } from 'node:worker_threads';
import { version } from '../../package.json';
import { Refusal } from '../common/problem';
import { counted } from '../common/words';
import { checkSpec } from '../fitting/checking/check-spec';
import { threadsThatFit } from '../fitting/footprint';
import { fitModel, type RoundRunner, type Watcher } from '../fitting/fit-model';
import type { ModelKind } from '../fitting/kind';
import { readSpec } from '../fitting/checking/read-spec';
import { encodeResult, FORMAT_VERSION } from '../report/archive';
import type { Provenance } from '../report/report';
import { validReport } from '../report/result-schema';
import { DiskFiles } from './disk-files';
import { Journal } from './journal';
import type { Outcome } from './outcome';
import { Pool } from './pool';
import { TASKS_PER_THREAD, type FromLead, type LeadRole, type Reply, type Runner, type ToLead } from './protocol';
import { QueueRunner } from './queue/runner';
import { runRound, TaskFault } from './rounds';
import { describeFault } from './worker-death';

const BETWEEN_PREVIEWS_MS = 1500;
/** A message for each of hundreds of short tasks would keep waking the main thread. */
const BETWEEN_STEPS_MS = 50;

const send = (port: MessagePort, message: FromLead): void => port.postMessage(message);

/** A container may have less than its machine. What is free now is no guide: caches and swap give way. */
const machineMemory = (): number => Math.min(totalmem(), process.constrainedMemory() || Infinity);

/** In Electron all the threads of a process share one heap. In Node each has its own. */
const SHARED_HEAP = process.versions.electron ? 4 * 2 ** 30 : Infinity;

/** Runs a fit's tasks or takes them from the journal, and passes on its progress and previews. */
class Scheduler implements Watcher {
  private stopped = false;
  private quietUntil = 0;
  private told = { stage: '', time: -Infinity };
  /** Whether the last task to finish was an earlier run's. */
  private resumed = false;

  constructor(
    private readonly port: MessagePort,
    private readonly runner: Runner,
    private readonly journal: Journal,
    /** Absent if no one is watching. */
    private readonly about?: Provenance,
  ) {
    port.on('message', (message: ToLead) => (this.stopped ||= message === 'stop'));
  }

  readonly run: RoundRunner = (round, { group, first = 0, ...key }, onDone) => {
    const { task, shared, inputs } = round;
    // Once stopped early, a fit's rounds are no longer those of a full run.
    const journal = this.stopped ? undefined : this.journal;
    const runTask = async (place: number): Promise<Reply> => {
      const index = first + place;
      const name = [group, task.name, key.round, index].join();
      const kept = journal?.find(name);
      const reply = kept ?? (await this.runner.run({ task: task.name, shared, input: inputs[place], key, index }));
      if (!kept && 'output' in reply) journal?.keep(name, reply.output);
      this.resumed = kept !== undefined;
      return reply;
    };
    return runRound(round, runTask, () => TASKS_PER_THREAD * this.runner.size, onDone);
  };

  readonly groupsAtOnce = (): number => this.runner.size + 1;

  readonly stopping = (): boolean => this.stopped;

  readonly progress = (stage: string, fraction: number): void => {
    const [{ told, resumed }, time] = [this, performance.now()];
    if (!resumed && stage === told.stage && time < told.time + BETWEEN_STEPS_MS) return;
    this.told = { stage, time };
    send(this.port, { stage, fraction, resumed });
  };

  readonly preview: Watcher['preview'] = (make) => {
    const [{ about }, started] = [this, performance.now()];
    if (!about || started < this.quietUntil) return;
    send(this.port, { preview: { about, report: typeof make === 'function' ? make() : make } });
    // The threads are idle meanwhile, so previews get a twentieth of the time at most.
    this.quietUntil = performance.now() + Math.max(BETWEEN_PREVIEWS_MS, 20 * (performance.now() - started));
  };
}

async function lead(port: MessagePort, role: LeadRole, kinds: readonly ModelKind[]): Promise<Outcome> {
  const { specPath, text, threads } = role.request;
  send(port, { stage: 'Reading the data', fraction: 0 });
  const runner = role.queue ? new QueueRunner(role.queue) : new Pool(role.script, threads);
  const files = new DiskFiles(specPath);
  const { problems, ready } = await checkSpec(readSpec(text, kinds), files);
  if (!ready) return { status: 'refused', problems };
  if (runner instanceof QueueRunner) {
    threadsThatFit(ready, 0, machineMemory());
    await runner.ready;
  } else {
    runner.size = threadsThatFit(ready, threads, machineMemory(), SHARED_HEAP);
    if (runner.size < threads) send(port, { note: `Using ${counted(runner.size, 'thread')}, to fit in memory.` });
  }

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
  // Another build, or another JavaScript engine, may round differently.
  const identity = [JSON.stringify(about), process.versions.v8, await readFile(role.script)];
  const journal = new Journal(role.resumeFolder, specPath, identity);
  if (journal.size > 0)
    send(port, { note: `Going on from an earlier run, which finished ${counted(journal.size, 'task')}.` });
  const scheduler = new Scheduler(port, runner, journal, role.watched ? about : undefined);
  try {
    const fitted = await fitModel(ready, problems, scheduler.run, scheduler);
    send(port, { stage: 'Saving the result', fraction: 1 });
    // Better to fail now than to save what cannot be opened.
    validReport(fitted.report);
    const archive = encodeResult({ about, ...fitted });
    journal.discard();
    return { status: 'done', archive, problems };
  } catch (thrown) {
    if (thrown instanceof Refusal) journal.discard();
    throw thrown;
  }
}

function outcomeOf(thrown: unknown): Outcome {
  if (thrown instanceof Refusal) return { status: 'refused', problems: [thrown.problem] };
  return { status: 'failed', message: thrown instanceof TaskFault ? thrown.message : describeFault(thrown) };
}

export async function leadRun(port: MessagePort, role: LeadRole, kinds: readonly ModelKind[]): Promise<void> {
  send(port, { outcome: await lead(port, role, kinds).catch(outcomeOf) });
}
