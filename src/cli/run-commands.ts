// `run` and `worker`.
import { realpath, stat } from 'node:fs/promises';
import { basename, dirname, join, resolve } from 'node:path';
import { InvalidArgumentError, type Command } from 'commander';
import { problemOf, refuse } from '../common/problem';
import { counted, quoted } from '../common/words';
import { PASSWORD_VARIABLE, readQueueAddress, type QueueAddress } from '../engine/queue/address';
import { startWorker } from '../engine/queue/start';
import { resultPathOf } from '../engine/result-file';
import { defaultThreads } from '../engine/run';
import { decodeResult } from '../report/archive';
import { jsonOf } from '../report/as-json';
import { printable } from '../report/as-text';
import { firstAnswer } from './first-answer';
import { expanded } from './patterns';
import { ALL_HELP, printResult } from './result-commands';
import { runAndSave, WORKER_SCRIPT, type RunResult } from './spec-commands';
import { EXIT, progressLine, say, sayProblems } from './terminal';

const MOST_THREADS = 256;
const INTERRUPTS = ['SIGINT', 'SIGTERM'] as const;

interface Flags {
  readonly out?: string;
  readonly threads?: number;
  readonly json?: boolean;
  readonly all?: boolean;
  readonly queue?: string;
}

function threadCount(text: string): number {
  if (/^\d+$/.test(text) && Number(text) >= 1 && Number(text) <= MOST_THREADS) return Number(text);
  throw new InvalidArgumentError(`Give a whole number from 1 to ${MOST_THREADS}.`);
}

/** Not an option's parser, since commander would repeat a refused address, and any password in it. */
function addressOf(text: string): QueueAddress {
  return { ...readQueueAddress(text), password: process.env[PASSWORD_VARIABLE] || undefined };
}

/** The first interrupt is the listener's. A second ends the process as usual. */
function onInterrupt(listener: (signal: NodeJS.Signals) => void): () => void {
  const forget = (): void => INTERRUPTS.forEach((name) => process.off(name, once));
  const once = (signal: NodeJS.Signals): void => (forget(), listener(signal));
  for (const name of INTERRUPTS) process.on(name, once);
  return forget;
}

function refused(thrown: unknown, file: string): number {
  sayProblems([problemOf(thrown)], file);
  return EXIT.inputAtFault;
}

/** The same for two paths at which one file would be made. */
async function placeOf(path: string): Promise<string> {
  const place = join(await realpath(dirname(path)).catch(() => resolve(dirname(path))), basename(path));
  return ['win32', 'darwin'].includes(process.platform) ? place.normalize().toLowerCase() : place;
}

async function destinationsOf(specs: readonly string[], out: string | undefined): Promise<string[]> {
  const isFolder = out !== undefined && (await stat(out).catch(() => undefined))?.isDirectory();
  if (out !== undefined && !isFolder) {
    if (specs.length === 1) return [out];
    refuse('cannot-save', `With several specs, --out names a folder, and ${quoted(out)} is none. Make it first.`);
  }
  const paths = specs.map((spec) => (out === undefined ? resultPathOf(spec) : join(out, basename(resultPathOf(spec)))));
  const whole = await Promise.all(paths.map(placeOf));
  const twice = paths.find((_, place) => whole.indexOf(whole[place]) < place);
  if (twice === undefined) return paths;
  return refuse('cannot-save', `Two results would be saved as ${quoted(twice)}. Name each spec once, or rename one.`);
}

/** Starts the pieces of work in order, `concurrency` at a time. */
function withConcurrency<T>(concurrency: number, works: readonly (() => Promise<T>)[]): Promise<T>[] {
  const starts: (() => void)[] = [];
  const results = works.map((work) =>
    new Promise<void>((start) => starts.push(start)).then(work).finally(() => starts.shift()?.()),
  );
  for (const start of starts.splice(0, concurrency)) start();
  return results;
}

/** Each as soon as those before it have ended. Gives the exit codes. */
async function printAll(
  specs: readonly string[],
  runs: readonly Promise<RunResult>[],
  { json, all }: Flags,
): Promise<number[]> {
  const codes: number[] = [];
  for (const [place, running] of runs.entries()) {
    const { code, archive } = await running;
    const [spec, result] = [specs[place], archive && decodeResult(archive)];
    codes.push(code);
    if (json && specs.length > 1) {
      const entry = JSON.stringify({ spec, exitCode: code, result: result ? jsonOf(result) : null }, null, 2);
      process.stdout.write(`${place === 0 ? '[' : ','}\n${entry}${place === specs.length - 1 ? '\n]\n' : ''}`);
    } else if (result) {
      if (specs.length > 1) process.stdout.write(`${place === 0 ? '' : '\n'}== ${printable(spec)} ==\n`);
      printResult(result, { json, all });
    }
  }
  return codes;
}

async function run(patterns: readonly string[], flags: Flags): Promise<number> {
  const specs = await expanded(patterns);
  const { threads = defaultThreads() } = flags;
  const queue = flags.queue === undefined ? undefined : addressOf(flags.queue);
  const outs = await destinationsOf(specs, flags.out);
  const abort = new AbortController();
  // A queue is left tidy first.
  const forget = onInterrupt((signal) => abort.abort(signal));
  const works = specs.map((spec, place) => (): Promise<RunResult> => {
    const { show, clear } = progressLine();
    const named = (text: string): string => (specs.length > 1 ? `${spec}: ${text}` : text);
    const note = (text: string): void => (clear(), say(printable(named(text))));
    const early = firstAnswer(note);
    return runAndSave(spec, {
      out: outs[place],
      threads,
      queue,
      signal: abort.signal,
      onProgress: (progress) => show({ ...progress, stage: named(progress.stage) }),
      onNote: note,
      // Previews take time, and nobody waits on a log.
      onPreview: process.stderr.isTTY ? early.offer : undefined,
      onEnd: () => (early.end(), clear()),
    }).catch((thrown: unknown) => ({ code: refused(thrown, spec) }));
  });
  // A local run uses every core by itself. With a queue, each spec needs one only to lead it.
  const codes = await printAll(specs, withConcurrency(queue ? threads : 1, works), flags);
  forget();
  if (abort.signal.aborted) process.kill(process.pid, abort.signal.reason as NodeJS.Signals);
  const failed = specs.filter((_, place) => codes[place] !== EXIT.ok);
  if (specs.length > 1 && failed.length > 0)
    say(printable(`${failed.length} of ${counted(specs.length, 'spec')} failed: ${failed.join(', ')}`));
  return codes.includes(EXIT.ourFault) ? EXIT.ourFault : Math.max(...codes);
}

async function worker({ queue = '', threads = defaultThreads() }: Flags): Promise<number> {
  const thread = startWorker(WORKER_SCRIPT, addressOf(queue), threads);
  const code = await new Promise<number>((end) => {
    onInterrupt(() => end(EXIT.ok));
    thread.listen((news) => {
      say(printable('failure' in news ? news.failure : news.note));
      if ('failure' in news) end(EXIT.ourFault);
    });
  });
  if (code === EXIT.ok) say('Stopping after the tasks at hand. Interrupt again to stop at once.');
  await thread.close(code === EXIT.ok ? Infinity : 0);
  return code;
}

async function exitWith(command: Promise<number>): Promise<void> {
  process.exitCode = await command.catch((thrown: unknown) => refused(thrown, 'demandlab'));
}

export function addTo(program: Command): void {
  const address = `redis://HOST:PORT, or rediss:// for TLS; a password goes in ${PASSWORD_VARIABLE}`;
  program
    .command('run')
    .description('fit specs, print their findings and save the results')
    .argument('<spec...>', 'one or more .mspec files; * and ? stand for any letters')
    .option('--out <path>', 'the file or folder to save in (default: NAME.mfit beside each spec)')
    .option('--threads <n>', 'how many cores to use (default: all); the result is the same', threadCount)
    .option('--queue <url>', `send the tasks to the workers of a queue: ${address}`)
    .option('--all', ALL_HELP)
    .option('--json', 'print the result as JSON; with several specs, a list')
    .action((specs: string[], flags: Flags) => exitWith(run(specs, flags)));
  program
    .command('worker')
    .description("do the tasks of a queue's runs, until stopped")
    .requiredOption('--queue <url>', address)
    .option('--threads <n>', 'how many tasks to do at once (default: one for each core)', threadCount)
    .action((flags: Flags) => exitWith(worker(flags)));
}
