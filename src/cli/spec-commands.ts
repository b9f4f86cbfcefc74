// Reading one spec, and running it.
import { join, resolve } from 'node:path';
import { refuse } from '../common/problem';
import { readSpecFile } from '../engine/read-named';
import { runSpec, type RunOptions } from '../engine/run';
import { checkDestination, saveFit } from '../tools/destination';
import { EXIT, say, sayProblems } from './terminal';

export interface RunFlags extends Omit<RunOptions, 'workerScript'> {
  readonly out: string;
  readonly threads: number;
  /** Is called before anything is said of how the run ended. */
  readonly onEnd: () => void;
}

export interface RunResult {
  readonly code: number;
  /** Absent if there is none. */
  readonly archive?: Uint8Array;
}

export const WORKER_SCRIPT = join(__dirname, 'worker.js');

export async function readSpecText(path: string): Promise<string> {
  if (/\.(mfit|csv|tsv|xlsx|parquet)$/i.test(path)) {
    refuse('not-a-spec', 'This is not a spec. Name a .mspec file; to read a saved result, use "demandlab show".');
  }
  return readSpecFile(path);
}

export async function runAndSave(path: string, { out, threads, onEnd, ...options }: RunFlags): Promise<RunResult> {
  const [specPath, text] = [resolve(path), await readSpecText(path)];
  await checkDestination(out, { path: specPath, spec: text });
  const outcome = await runSpec({ specPath, text, threads }, { ...options, workerScript: WORKER_SCRIPT });
  onEnd();
  if (outcome.status === 'cancelled') return { code: EXIT.ourFault };
  if (outcome.status === 'failed') {
    say(`${path} could not be fitted: ${outcome.message}`);
    return { code: EXIT.ourFault };
  }
  sayProblems(outcome.problems, path, text);
  if (outcome.status === 'refused') return { code: EXIT.inputAtFault };
  const unsaved = await saveFit(out, { path: specPath, spec: text }, outcome.archive);
  say(unsaved ?? `Saved ${out}`);
  return { code: unsaved ? EXIT.ourFault : EXIT.ok, archive: outcome.archive };
}
