// Runs either side in a process of its own, under GNU time.
import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { scratch } from '../support/cli';
import { environment, peerSource } from './install';

export const folder = scratch();
let files = 0;

/** Saves JSON, with typed arrays as lists and NaN as null, and gives its path. */
export function saved(value: unknown) {
  const path = join(folder, `${files++}.json`);
  writeFileSync(
    path,
    JSON.stringify(value, (_, one) => (ArrayBuffer.isView(one) ? Array.from(one as Float64Array) : one)),
  );
  return path;
}

/** `cpu` is user and system seconds over all its threads, and `megabytes` is its peak resident memory. */
export function metered(command: string, args: string[]) {
  const usage = join(folder, 'usage.txt');
  const env = { ...environment, DEMANDLAB_CACHE: join(folder, 'cache') };
  const { status, stdout, stderr, error } = spawnSync('time', ['-f', '%U %S %e %M', '-o', usage, command, ...args], {
    cwd: folder,
    env,
    encoding: 'utf8',
    maxBuffer: 2 ** 30,
  });
  if (status !== 0)
    throw new Error(`${command} ${args.join(' ')} failed: ${error ?? ''}\n${stdout?.slice(-1000)}${stderr}`);
  const [user, system, wall, kilobytes] = readFileSync(usage, 'utf8').split(' ').map(Number);
  return { stdout, cpu: user + system, wall, megabytes: kilobytes / 1024 };
}

const TURNS = Number(process.env.BENCH_TURNS ?? 3);

/** Each side's quickest run. They take turns, as a shared machine slows down for seconds at a time. */
export function bestOfTurns<T extends { seconds: number }>(...sides: (() => T)[]): T[] {
  const turns = Array.from({ length: TURNS }, () => sides.map((side) => side()));
  return sides.map((_, k) => turns.map((turn) => turn[k]).sort((a, b) => a.seconds - b.seconds)[0]);
}

/** A script takes the path of its input, and prints its answer as JSON. */
function answerOf(command: string, args: string[], input: unknown) {
  const { stdout, megabytes } = metered(command, [...args, saved(input)]);
  return { ...JSON.parse(stdout), megabytes };
}

/** An R script is run after timing.R. */
export function peer(file: string, input: unknown) {
  if (file.endsWith('.py')) return answerOf('python', [peerSource(file)], input);
  const scripts = [peerSource('timing.R'), peerSource(file)];
  return answerOf('Rscript', ['-e', 'for (script in head(commandArgs(TRUE), 2)) source(script)', ...scripts], input);
}

/** Runs ours/NAME.ts, bundled as the product is. With BENCH_PROFILE set to a folder, V8's profile is saved there. */
export function ours(name: string, input: unknown) {
  const outfile = join(folder, `${name}.js`);
  const entryPoints = [join(__dirname, 'ours', `${name}.ts`)];
  buildSync({ entryPoints, outfile, bundle: true, platform: 'node', target: 'node20', mainFields: ['module', 'main'] });
  const profiles = process.env.BENCH_PROFILE;
  return answerOf(
    process.execPath,
    [...(profiles ? ['--cpu-prof', `--cpu-prof-dir=${profiles}`] : []), outfile],
    input,
  );
}
