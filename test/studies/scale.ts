// `stores`: a chain of 2,000 stores, on local threads and through a queue. `tasks`: what the engine costs for each task.
// `kinds`: `by` and the queue on every kind.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { KINDS } from '../../src/models';
import { Random } from '../../src/numerics/random';
import { decodeResult } from '../../src/report/archive';
import { asText } from '../../src/report/as-text';
import { startRedis, startWorker } from '../engine/redis';
import { killAll, launch, realBuild } from '../engine/processes';
import { buildWith } from '../engine/slow-runs';
import { scratch } from '../support/cli';

const probe = `if (require('worker_threads').isMainThread)
  process.on('exit', () => console.error('\\n' + JSON.stringify(process.resourceUsage())));`;
const env = { NODE_OPTIONS: `-r "${join(scratch({ 'usage.js': probe }), 'usage.js')}"`, DEMANDLAB_CACHE: scratch() };

function usageOf({ status, stderr }) {
  assert.equal(status, 0, stderr);
  const { userCPUTime, systemCPUTime, maxRSS } = JSON.parse(stderr.trim().split('\n').at(-1));
  return { seconds: (userCPUTime + systemCPUTime) / 1e6, megabytes: Math.round(maxRSS / 1024) };
}

/** CPU seconds of each process, with one thread for tasks. */
async function measure(build: string, cwd: string, args: string[], queued = false) {
  const server = queued ? await startRedis() : undefined;
  const worker = server && (await startWorker(build, server.url, { env }));
  const where = args[0] !== 'run' ? [] : server ? ['--queue', server.url] : ['--threads', '1'];
  const started = performance.now();
  const run = usageOf(await launch(process.execPath, [join(build, 'cli.js'), ...args, ...where], { cwd, env }).ended);
  const local = { wall: (performance.now() - started) / 1000, run: run.seconds, runMB: run.megabytes };
  if (!server) return { ...local, worker: 0, server: 0 };
  const { seconds, megabytes } = usageOf(await worker.kill('SIGTERM'));
  const info = await server.use((redis) => redis.info());
  const read = (name: string) => Number(new RegExp(`^${name}:(.*)$`, 'm').exec(info)[1]);
  await server.kill();
  const serverMB = read('used_memory_peak') / 2 ** 20;
  return {
    ...local,
    worker: seconds,
    workerMB: megabytes,
    server: read('used_cpu_sys') + read('used_cpu_user'),
    serverMB,
  };
}

const rounded = (row: object) => Object.fromEntries(Object.entries(row).map(([name, x]) => [name, +x.toPrecision(3)]));

async function stores(count = 2000) {
  const random = new Random(1);
  const lines = ['store,week,category,units,price'];
  for (let store = 1; store <= count; store++) {
    let prices = [0, 0, 0, 0, 0];
    for (let week = 1; week <= 104; week++) {
      const last = prices;
      prices = last.map((price) => 0.6 * price + 0.05 * random.normal());
      prices.forEach((price, i) => {
        const units = 1000 * Math.exp(-1.5 * price + (i === 1 ? last[0] : 0) + 0.04 * random.normal());
        lines.push([store, week, 'ABCDE'[i], Math.round(units), (3 * Math.exp(price)).toFixed(2)].join());
      });
    }
  }
  const spec = (stores: string) => `model network
    data "d.csv" { period = week; category = category; sales = units; price = price; ${stores} }
    estimate { lags = 1; bootstrap = 0 }`;
  const folder = scratch({
    'd.csv': lines.join('\n'),
    'one.mspec': spec('store = store'),
    'by.mspec': spec('by = store'),
  });
  const table = {};
  for (const [name, args, queued] of [
    ['by: check', ['check', 'by.mspec'], false],
    ['by: local', ['run', 'by.mspec'], false],
    ['by: queue', ['run', 'by.mspec', '--out', 'queued.mfit'], true],
    ['one model: local', ['run', 'one.mspec'], false],
  ] as const)
    table[name] = rounded(await measure(realBuild, folder, [...args], queued));
  console.log(`${count} stores, ${lines.length - 1} rows. Seconds, and peak megabytes.`);
  console.table(table);
  const archive = readFileSync(join(folder, 'by.mfit'));
  assert.ok(archive.equals(readFileSync(join(folder, 'queued.mfit'))));
  assert.equal(decodeResult(archive).report.summary.fitted, count);
  for (const group of [undefined, `${count}`]) {
    const before = process.cpuUsage();
    decodeResult(archive, group);
    console.log(`Opening ${group ? 'one group' : 'the comparison'}: ${process.cpuUsage(before).user / 1000} ms of CPU`);
  }
  console.log(`The result has ${(archive.length / 1e6).toFixed(1)} MB, and is the same through the queue.`);
}

async function tasks() {
  const build = buildWith('idle-worker.ts');
  const table = {};
  for (const queued of [false, true]) {
    const cost = (rounds: number, count: number, bytes: number) => {
      const spec = `model idle\nestimate { rounds = ${rounds}; tasks = ${count}; bytes = ${bytes} }`;
      return measure(build, scratch({ 'a.mspec': spec }), ['run', 'a.mspec'], queued);
    };
    const start = await cost(1, 1, 1);
    for (const [name, rounds, count, bytes] of [
      ['1 kB', 1, 5000, 1e3],
      ['1 kB, one at a time', 1000, 1, 1e3],
      ['1 MB', 1, 200, 1e6],
    ] as const) {
      const all = await cost(rounds, count, bytes);
      const each = ['wall', 'run', 'worker', 'server'].map((of) => [
        of,
        (1000 * (all[of] - start[of])) / (rounds * count),
      ]);
      table[`${queued ? 'queue' : 'local'}, ${name}`] = rounded(Object.fromEntries(each));
    }
  }
  console.log('Milliseconds for each task that gives back its input, beyond those of a run with one task.');
  console.table(table);
}

/** Two simulated regions in one file: each kind must give the same file through a queue, and a region its own result. */
async function kinds(only?: string) {
  for (const kind of KINDS.filter(({ name }) => name === (only ?? name))) {
    const [first, second] = [1, 2].map((seed) => kind.simulate(seed));
    const files = { ...first.files };
    const blocks = /^(?:data|agents) "(.*)" \{/gm;
    // Short chains show the sameness as well as long ones.
    const short = 'estimate { chains = 2; draws = 100 }';
    const sampled = 'chains' in kind.schema.estimate.keys && !/^estimate/m.test(first.spec);
    const spec = sampled ? `${first.spec}\n${short}\n` : first.spec;
    const by = spec.replace(blocks, (opening, file: string) => {
      const [[head, ...east], [, ...west]] = [first, second].map((one) => one.files[file].trim().split('\n'));
      const rows = [...east.map((row) => `East,${row}`), ...west.map((row) => `West,${row}`)];
      files[file] = [`zone,${head}`, ...rows].join('\n');
      return `${opening}\n  by = zone\n`;
    });
    if (by === spec) {
      console.log(`${kind.name}: its simulation has no data block.`);
      continue;
    }
    const folder = scratch({
      ...files,
      'by.mspec': by,
      'one.mspec': by.replaceAll('by = zone', 'where = zone == "West"'),
    });
    await measure(realBuild, folder, ['run', 'by.mspec']);
    await measure(realBuild, folder, ['run', 'by.mspec', '--out', 'queued.mfit'], true);
    await measure(realBuild, folder, ['run', 'one.mspec']);
    const [local, queued, one] = ['by', 'queued', 'one'].map((name) => readFileSync(join(folder, `${name}.mfit`)));
    console.log(asText(decodeResult(local)));
    assert.ok(local.equals(queued), 'the queue gave another file');
    const [group, alone] = [decodeResult(local, 'West'), decodeResult(one)];
    assert.ok(isDeepStrictEqual([group.report, group.state], [alone.report, alone.state]), 'the region differs');
    console.log(`${kind.name}: the same through a queue, and the same as a region alone.\n`);
  }
}

async function main(part?: string, detail?: string) {
  if (!part || part === 'stores') await stores(detail ? Number(detail) : undefined);
  if (!part || part === 'tasks') await tasks();
  if (!part || part === 'kinds') await kinds(detail);
}

void main(...process.argv.slice(2)).finally(killAll);
