// The peers live in the user's cache, and nothing but the benchmark needs them.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import {
  appendFileSync,
  copyFileSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { homedir } from 'node:os';
import { delimiter, join, parse } from 'node:path';

const PACKAGES = {
  'r-bayesm': '3.1_7',
  'r-mlogit': '1.1_3',
  'r-glmnet': '5.0',
  'r-glasso': '1.11',
  'r-jsonlite': '2.0.0',
  cmdstan: '2.39.0',
  statsmodels: '0.15.0',
  time: '*',
};

export const cache = join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'demandlab', 'bench');
const prefix = join(cache, 'peers');
const cmdstan = join(prefix, 'bin/cmdstan');

/** The peers' programs come first, and their linear algebra keeps to one thread. */
export const environment = {
  ...process.env,
  PATH: [join(prefix, 'bin'), process.env.PATH].join(delimiter),
  OPENBLAS_NUM_THREADS: '1',
  OMP_NUM_THREADS: '1',
  PYTHONDONTWRITEBYTECODE: '1',
};

export const peerSource = (name: string) => join(__dirname, 'peers', name);

export function step(command: string, args: string[], cwd = cache) {
  const { status, stdout, stderr } = spawnSync(command, args, {
    cwd,
    env: environment,
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
  });
  if (status !== 0) throw new Error(`${command} ${args.join(' ')} failed:\n${stdout}${stderr}`);
}

export function installPeers() {
  // Written last, so that an install that was cut short is never taken for a good one.
  const receipt = join(prefix, 'installed.json');
  if (existsSync(receipt) && readFileSync(receipt, 'utf8') === JSON.stringify(PACKAGES)) return;
  const installer = ['micromamba', 'mamba', 'conda'].find((name) => spawnSync(name, ['--version']).status === 0);
  if (process.platform !== 'linux' || !installer)
    throw new Error('The benchmark needs Linux, and micromamba, mamba or conda on the PATH.');
  console.error(`Installing the peers from conda-forge into ${prefix} (430 MB, once)`);
  rmSync(cache, { recursive: true, force: true });
  mkdirSync(cache, { recursive: true });
  const packages = Object.entries(PACKAGES).map(([name, version]) => `${name}=${version}`);
  step(installer, [
    'create',
    '--yes',
    '--quiet',
    '--override-channels',
    '-c',
    'conda-forge',
    '-p',
    prefix,
    ...packages,
  ]);
  // Stan's fastest safe settings. Its main program must be compiled anew to match them.
  appendFileSync(
    join(cmdstan, 'make/local'),
    '\nCXXFLAGS+=-march=native\nSTAN_NO_RANGE_CHECKS=true\nSTANCFLAGS+=--O1\n',
  );
  rmSync(join(cmdstan, 'src/cmdstan/main.o'));
  writeFileSync(receipt, JSON.stringify(PACKAGES));
}

/** An installed package's version. */
export function versionOf(name: string) {
  const records = readdirSync(join(prefix, 'conda-meta')).map((file) => /^(.*)-([^-]*)-[^-]*\.json$/.exec(file));
  return records.find((record) => record?.[1] === name)?.[2].replace('_', '-');
}

/** The program built from a Stan file. It is built again when the file changes. */
export function compiled(file: string) {
  const source = peerSource(file);
  const hash = createHash('sha256').update(readFileSync(source));
  const program = join(cache, `${parse(file).name}-${hash.digest('hex').slice(0, 12)}`);
  if (existsSync(program)) return program;
  console.error(`Compiling ${file} (once)`);
  const compiler = readdirSync(join(prefix, 'bin')).find((one) => one.endsWith('-linux-gnu-g++'));
  copyFileSync(source, `${program}.stan`);
  step('make', [`CXX=${compiler}`, program], cmdstan);
  return program;
}
