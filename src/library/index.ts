// What a program gets from importing the npm package. Its types stand alone, so this file's declarations are all that ship.
import { join, resolve } from 'node:path';
import { Refusal, type Problem as Found } from '../common/problem';
import { readResultFile, readSpecFile } from '../engine/read-named';
import { resultPathOf } from '../engine/result-file';
import { defaultThreads, runSpec } from '../engine/run';
import { describeProblem } from '../language/describe-problem';
import { decodeResult } from '../report/archive';
import { jsonOf } from '../report/as-json';
import type { Result as Saved } from '../report/report';
import { recordsOf } from '../report/table';
import { checkDestination, saveFit } from '../tools/destination';
import { tableNamed } from '../tools/export-file';

export type Cell = string | number | boolean | null;
export type Row = Record<string, Cell>;

/** The fields of `demandlab run --json`. */
export interface Result {
  readonly model: string;
  readonly title: string;
  readonly group?: string;
  readonly formatVersion: number;
  /** The figures that the result opens with. `lower` and `upper` are the ends of a 90% interval. */
  readonly headline: readonly {
    readonly label: string;
    readonly estimate: number;
    readonly lower?: number | null;
    readonly upper?: number | null;
    readonly format: 'number' | 'integer' | 'percent' | 'money';
    readonly signed?: boolean;
  }[];
  /** What it says of each scenario, channel or the like. */
  readonly decisions: readonly { readonly subject: string; readonly verdict: string }[];
  /** Sentences, the answer first. */
  readonly findings: readonly string[];
  readonly warnings: readonly { readonly code: string; readonly message: string }[];
  readonly checks: readonly {
    readonly verdict: 'good' | 'caution' | 'bad';
    readonly title: string;
    readonly text: string;
    readonly weight?: number;
  }[];
  readonly summary: Readonly<Record<string, Cell>>;
  /** What sentences call the names that are in the tables. */
  readonly labels: Readonly<Record<string, string>>;
  readonly currency?: string;
  /** Without the bulky ones, such as draws. */
  readonly tables: Readonly<Record<string, Row[]>>;
  /** Any table, bulky or not. */
  table(name: string): Row[];
}

export interface RunOptions {
  /** Where to save the result: by default NAME.mfit beside the spec, and nowhere if `false`. */
  readonly out?: string | false;
  /** By default, one for each core. The result is the same. */
  readonly threads?: number;
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: { stage: string; fraction: number; secondsLeft?: number }) => void;
}

/** The spec, its data, a result file or an argument is at fault. The message has a line for each error, with its place. */
export class InputError extends Error {
  override readonly name: string = 'InputError';
  /** Such as `unknown-column`, one for each line. */
  readonly codes: readonly string[];

  constructor(message: string, codes: readonly string[]) {
    super(message);
    this.codes = codes;
  }
}

function inputError(problems: readonly Found[], file: string, text = ''): InputError {
  const errors = problems.filter(({ severity }) => severity === 'error');
  const lines = errors.map((problem) => describeProblem(problem, file, text));
  return new InputError(
    lines.join('\n'),
    errors.map(({ code }) => code),
  );
}

function rethrow(thrown: unknown, file: string): never {
  throw thrown instanceof Refusal ? inputError([thrown.problem], file) : thrown;
}

function resultOf(saved: Saved, file: string): Result {
  function table(name: string): Row[] {
    try {
      return recordsOf(tableNamed(saved, name));
    } catch (thrown) {
      return rethrow(thrown, file);
    }
  }
  return { ...(JSON.parse(JSON.stringify(jsonOf(saved))) as Omit<Result, 'table'>), table };
}

async function runAndSave(spec: string, options: RunOptions): Promise<Result> {
  const { out = resultPathOf(spec), threads = defaultThreads(), signal, onProgress } = options;
  if (!Number.isInteger(threads) || threads < 1) throw new RangeError('threads takes a whole number of at least 1.');
  const [specPath, text] = [resolve(spec), await readSpecFile(spec)];
  const source = { path: specPath, spec: text };
  if (out !== false) await checkDestination(out, source);
  const workerScript = join(__dirname, 'worker.js');
  const outcome = await runSpec({ specPath, text, threads }, { workerScript, signal, onProgress });
  if (outcome.status === 'cancelled') throw signal?.reason;
  if (outcome.status === 'failed') throw new Error(`${spec} could not be fitted: ${outcome.message}`);
  if (outcome.status === 'refused') throw inputError(outcome.problems, spec, text);
  const unsaved = out === false ? undefined : await saveFit(out, source, outcome.archive);
  if (unsaved) throw new Error(unsaved);
  return resultOf(decodeResult(outcome.archive), spec);
}

/** Fits a .mspec file in worker threads. */
export function run(spec: string, options: RunOptions = {}): Promise<Result> {
  return runAndSave(spec, options).catch((thrown: unknown) => rethrow(thrown, spec));
}

/** Reads a .mfit file, or one group of a result that was fitted with `by`. */
export function read(fit: string, options: { readonly group?: string } = {}): Promise<Result> {
  return readResultFile(fit, options.group)
    .then((saved) => resultOf(saved, fit))
    .catch((thrown: unknown) => rethrow(thrown, fit));
}
