// What the scripts of our side share. Each is a process that takes the path of its input and prints JSON.
import { readFileSync } from 'node:fs';
import { DiskFiles } from '../../../src/engine/disk-files';
import { describeProblem } from '../../../src/language/describe-problem';
import { KINDS } from '../../../src/models';
import { checkSpec } from '../../../src/fitting/checking/check-spec';
import { readSpec } from '../../../src/fitting/checking/read-spec';
import { median } from '../../../src/numerics/statistics';

/** `path` is where the spec would be saved, and so where its data are looked for. */
export interface Spec {
  readonly text: string;
  readonly path: string;
}

/** Of all threads, so V8's compilers and collectors count. */
export function cpu() {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

export async function readied({ text, path }: Spec) {
  const { problems, ready } = await checkSpec(readSpec(text, KINDS), new DiskFiles(path));
  if (!ready) throw new Error(problems.map((problem) => describeProblem(problem, path, text)).join('\n'));
  return ready;
}

/** The median CPU seconds of a call, and those of the first, which also compiles the code. */
export async function repeated<T>(times: number, work: () => T | Promise<T>) {
  const spent: number[] = [];
  let answer!: T;
  while (spent.length < times) {
    const before = cpu();
    answer = await work();
    spent.push(cpu() - before);
  }
  return { answer, first: spent[0], seconds: median(spent) };
}

export async function job(work: (input: any) => Promise<object>) {
  const answer = await work(JSON.parse(readFileSync(process.argv[2], 'utf8')));
  console.log(JSON.stringify(answer, (_, one) => (ArrayBuffer.isView(one) ? Array.from(one as Float64Array) : one)));
}
