// Checking one spec, and running one.
import { access, constants, stat } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { basename, dirname, join, resolve } from 'node:path';
import { hasErrors, messageOf, refuse } from '../common/problem';
import { quoted } from '../common/words';
import { decodeText } from '../data/decode-text';
import { DiskFiles, resolveBeside } from '../engine/disk-files';
import { resultPathOf, saveResult } from '../engine/result-file';
import { runSpec, type RunOptions } from '../engine/run';
import { parse } from '../language/parse';
import { replaceResult } from '../tools/previous-result';
import { EXIT, readArgument, say, sayProblems } from './terminal';

export interface RunSettings extends Omit<RunOptions, 'workerScript'> {
  readonly out: string;
  readonly threads: number;
  /** Is called before anything is said of how the run ended. */
  readonly onEnd: () => void;
}

export interface Ran {
  readonly code: number;
  /** Absent if there is none. */
  readonly archive?: Uint8Array;
}

export const WORKER_SCRIPT = join(__dirname, 'worker.js');

async function readSpecText(path: string): Promise<string> {
  if (/\.(mfit|csv|tsv|xlsx|parquet)$/i.test(path)) {
    refuse('not-a-spec', 'This is not a spec. Name a .mspec file; to read a saved result, use "demandlab show".');
  }
  return decodeText(await readArgument(path));
}

export async function check(path: string): Promise<number> {
  const text = await readSpecText(path);
  // Only this command needs the kinds on the main thread.
  const [{ KINDS }, { readSpec }, { checkSpec }] = await Promise.all([
    import('../models'),
    import('../models/read-spec'),
    import('../models/check-spec'),
  ]);
  const { problems } = await checkSpec(readSpec(text, KINDS), new DiskFiles(resolve(path)));
  sayProblems(problems, path, text);
  if (problems.length === 0) say(`${path} has no problems.`);
  return hasErrors(problems) ? EXIT.inputAtFault : EXIT.ok;
}

/** Found out before the fit, not after it. */
async function checkDestination(out: string, specPath: string, text: string): Promise<void> {
  const inputs = parse(text).tree.blocks.flatMap(({ label }) => (label ? [resolveBeside(specPath, label.text)] : []));
  const cannot = (reason: string): never =>
    refuse('cannot-save', `The result cannot be saved as ${quoted(out)}: ${reason}. Choose another place with --out.`);
  if ([specPath, ...inputs].includes(resolve(out))) cannot('that would replace the spec or its data');
  const existing = await stat(out).catch(() => undefined);
  if (existing && !existing.isFile()) cannot('that is not an ordinary file');
  await access(dirname(resolve(out)), constants.W_OK).catch(() =>
    cannot('its folder does not exist or cannot be written to'),
  );
}

async function save(out: string, specPath: string, archive: Uint8Array): Promise<number> {
  try {
    // Whoever names the file decides what is kept.
    await (resolve(out) === resultPathOf(specPath) ? replaceResult : saveResult)(out, archive);
    say(`Saved ${out}`);
    return EXIT.ok;
  } catch (thrown) {
    say(`The result could not be saved as ${out} (${messageOf(thrown)}).`);
    const spare = join(tmpdir(), `${process.pid}-${basename(out)}`);
    await saveResult(spare, archive).then(
      () => say(`It is kept as ${spare}: move it somewhere safe.`),
      () => undefined,
    );
    return EXIT.ourFault;
  }
}

export async function runAndSave(path: string, { out, threads, onEnd, ...options }: RunSettings): Promise<Ran> {
  const [specPath, text] = [resolve(path), await readSpecText(path)];
  await checkDestination(out, specPath, text);
  const outcome = await runSpec({ specPath, text, threads }, { ...options, workerScript: WORKER_SCRIPT });
  onEnd();
  if (outcome.status === 'cancelled') return { code: EXIT.ourFault };
  if (outcome.status === 'failed') {
    say(`${path} could not be fitted: ${outcome.message}`);
    return { code: EXIT.ourFault };
  }
  sayProblems(outcome.problems, path, text);
  if (outcome.status === 'refused') return { code: EXIT.inputAtFault };
  return { code: await save(out, specPath, outcome.archive), archive: outcome.archive };
}
