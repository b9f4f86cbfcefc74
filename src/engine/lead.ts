// The thread that checks a spec, fits it through the pool, and packs the result.
import type { MessagePort } from 'node:worker_threads';
import { version } from '../../package.json';
import { Refusal } from '../common/problem';
import { checkSpec } from '../models/check-spec';
import { fitModel, type RoundRunner, type Watcher } from '../models/fit-model';
import type { ModelKind } from '../models/kind';
import { readSpec } from '../models/read-spec';
import { encodeResult, FORMAT_VERSION } from '../report/archive';
import { checkReferences } from '../report/items';
import type { Provenance } from '../report/report';
import { reportSchema } from '../report/result-schema';
import { DiskFiles } from './disk-files';
import type { Outcome } from './outcome';
import { Pool, TaskFault } from './pool';
import type { FromLead, Role, ToLead } from './protocol';
import { describeFault } from './worker-death';

type LeadRole = Extract<Role, { role: 'lead' }>;

const BETWEEN_PREVIEWS_MS = 1500;

const send = (port: MessagePort, message: FromLead): void => port.postMessage(message);

function watcherOn(port: MessagePort, watched: boolean, about: Provenance): Watcher {
  let [stopping, quietUntil] = [false, 0];
  port.on('message', (message: ToLead) => (stopping ||= message === 'stop'));
  return {
    stopping: () => stopping,
    preview(make) {
      const started = performance.now();
      if (!watched || started < quietUntil) return;
      send(port, { preview: { about, report: typeof make === 'function' ? make() : make } });
      // The pool is idle meanwhile, so previews get a twentieth of the time at most.
      quietUntil = performance.now() + Math.max(BETWEEN_PREVIEWS_MS, 20 * (performance.now() - started));
    },
  };
}

function reportingProgress(port: MessagePort, pool: Pool): RoundRunner {
  let reached = 0;
  return (round, key) => {
    const from = reached;
    const to = (reached = Math.min(1, Math.max(from, round.until)));
    const share = (to - from) / Math.max(1, round.inputs.length);
    return pool.run(round, key, (done) =>
      send(port, { stage: round.stage, fraction: Math.min(to, from + share * done) }),
    );
  };
}

async function lead(
  port: MessagePort,
  { request, script, watched }: LeadRole,
  kinds: readonly ModelKind[],
): Promise<Outcome> {
  const { specPath, text, threads } = request;
  send(port, { stage: 'Reading the data', fraction: 0 });
  const pool = new Pool(script, threads);
  const files = new DiskFiles(specPath);
  const { problems, ready } = await checkSpec(readSpec(text, kinds), files);
  if (!ready) return { status: 'refused', problems };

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
  const { report, state } = await fitModel(
    ready,
    problems,
    reportingProgress(port, pool),
    watcherOn(port, watched, about),
  );
  send(port, { stage: 'Saving the result', fraction: 1 });
  // Better to fail now than to save what cannot be opened.
  checkReferences(reportSchema.parse(report));
  return { status: 'done', archive: encodeResult({ about, report, state }), problems };
}

function outcomeOf(thrown: unknown): Outcome {
  if (thrown instanceof Refusal) return { status: 'refused', problems: [thrown.problem] };
  return { status: 'failed', message: thrown instanceof TaskFault ? thrown.message : describeFault(thrown) };
}

export async function leadRun(port: MessagePort, role: LeadRole, kinds: readonly ModelKind[]): Promise<void> {
  send(port, { outcome: await lead(port, role, kinds).catch(outcomeOf) });
}
