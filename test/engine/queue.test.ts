import assert from 'node:assert/strict';
import { randomUUID } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Queue } from 'bullmq';
import { version } from '../../package.json';
import { readQueueAddress } from '../../src/engine/queue/address';
import { FIELD, QUEUE } from '../../src/engine/queue/store';
import { decodeResult } from '../../src/report/archive';
import { recordsOf } from '../../src/report/table';
import { root, scratch } from '../support/cli';
import { needing, startRedis, startWorker } from './redis';
import { killAll, launch, realBuild, until } from './processes';
import { otherVersion, slowBuild, slowSpec } from './slow-runs';

/** These tests spend their time waiting, each on a server of its own, so all start with the first. */
function together() {
  const bodies: (() => Promise<void>)[] = [];
  let running: Promise<void>[] | undefined;
  return (body: () => Promise<void>) => {
    const place = bodies.push(body) - 1;
    return () => {
      running ??= bodies.map((one) => one());
      for (const one of running) one.catch(() => undefined);
      return running[place];
    };
  };
}

const runKeys = (server) => server.use((redis) => redis.keys('demandlab:run:*'));

needing('redis-server', describe)('a queue', () => {
  after(killAll);
  const early = together();

  async function cluster(rows?: string, settings?: string) {
    const [server, spec] = [await startRedis(), slowSpec(rows, settings)];
    const [worker, local] = await Promise.all([startWorker(slowBuild(), server.url), spec.result(spec.run())]);
    return { server, spec, worker, local, send: () => spec.run(['--queue', server.url]) };
  }

  it(
    'gives the same file after a worker is killed mid-task',
    early(async () => {
      const { server, spec, worker, local, send } = await cluster();
      spec.hold('2b');
      const run = send();
      await spec.starts('2b');
      await worker.kill();
      spec.release('2b');
      await run.says(/has no workers\. Waiting/);
      await startWorker(slowBuild(), server.url);
      assert.deepEqual(await spec.result(run), local);
      assert.deepEqual(spec.started().sort(), ['1a', '1b', '1c', '2a', '2b', '2b', '2c']);
    }),
  );

  for (const memory of ['nothing', 'an old snapshot']) {
    it(
      `gives the same file after the server restarts with ${memory}`,
      early(async () => {
        const { server, spec, local, send } = await cluster();
        for (const task of ['1b', '2b']) spec.hold(task);
        const run = send();
        await spec.starts('1b');
        if (memory !== 'nothing') await server.use((redis) => redis.save());
        spec.release('1b');
        await spec.starts('2b');
        await server.kill();
        await run.says(/does not answer\. Waiting/);
        await server.start();
        spec.release('2b');
        assert.deepEqual(await spec.result(run), local);
        assert.deepEqual(await runKeys(server), []);
      }),
    );
  }

  for (const loses of [false, true]) {
    it(
      `waits out a failover that ${loses ? 'loses' : 'keeps'} its data, and will not start on a replica`,
      early(async () => {
        const { server, spec, local, send } = await cluster();
        const primary = await startRedis({ flags: ['--repl-diskless-sync-delay', loses ? '0' : '600'] });
        spec.hold('1b');
        const run = send();
        await spec.starts('1b');
        await server.use((redis) => redis.replicaof('127.0.0.1', primary.port));
        // The worker's reply is refused too.
        spec.release('1b');
        const second = slowSpec().run(['--queue', server.url]);
        await run.says(/does not answer\. Waiting/);
        assert.match((await second.ended).stderr, /READONLY.*Name the primary server/);
        await server.use((redis) => redis.replicaof('NO', 'ONE'));
        assert.deepEqual(await spec.result(run), local);
      }),
    );
  }

  it(
    'stores an input once, with an expiry, and stops the worker when cancelled',
    early(async () => {
      const { server, spec, worker, local, send } = await cluster();
      spec.hold('2a');
      const run = send();
      await spec.starts('2a');
      await server.use(async (redis) => {
        const [key] = await redis.keys('demandlab:run:*');
        assert.equal((await redis.hkeys(key)).filter((field) => field.startsWith('shared:')).length, 1);
        assert.ok((await redis.ttl(key)) > 0);
      });
      assert.equal((await run.kill('SIGINT')).status, 'SIGINT');
      assert.deepEqual(await runKeys(server), []);
      await worker.says(/Dropped a task/);
      spec.release('2a');
      assert.deepEqual(await spec.result(send()), local);
      assert.equal((await worker.kill('SIGTERM')).status, 0);
      const left = await server.use((redis) => redis.keys('*'));
      assert.deepEqual(
        left.filter((key) => /run|workers|[0-9a-f]{12}/.test(key)),
        [],
      );
    }),
  );

  it(
    'keeps the other groups when a task refuses or its thread dies',
    early(async () => {
      const { spec, local, send } = await cluster('a,13 b,666 c,1', 'by = region');
      assert.deepEqual(await spec.result(send()), local);
      const groups = recordsOf(decodeResult(local).report.tables[0]);
      assert.match(
        groups.map(({ cause, status }) => cause ?? status).join('|'),
        /is 13\.\|.*stopped unexpectedly.*\|fitted/,
      );
    }),
  );

  it(
    'says when it has no workers of this version, and a worker refuses what is not its job',
    early(async () => {
      const [server, spec] = [await startRedis(), slowSpec()];
      const refusal = async () => {
        const { status, stderr } = await spec.run(['--queue', server.url]).ended;
        return `${status} ${stderr}`;
      };
      assert.match(await refusal(), /^1 [^]*has no workers\. Start one with: demandlab worker --queue redis:/);
      const worker = await startWorker(otherVersion(), server.url);
      assert.match(await refusal(), /^1 [^]*has no workers of Demandlab .*, only of 99\.0\.0/);
      await server.use(async (connection) => {
        const queue = new Queue('tasks-99.0.0', { connection, prefix: QUEUE.prefix });
        const job = { run: randomUUID(), id: 0, task: 'slow.step', shared: '0'.repeat(64), key: { seed: 1, round: 0 } };
        await queue.add('task', { ...job, version, index: 0 });
        await queue.add('task', { ...job, version: '99.0.0', index: 'first' });
        await queue.close();
      });
      await worker.says(/Refused a job that is for version[^]*Refused a job that is not valid/);
      assert.deepEqual(spec.started(), []);
    }),
  );

  it(
    'says when it is silent or gone',
    early(async () => {
      const [server, spec] = [await startRedis(), slowSpec()];
      void server.kill('SIGSTOP');
      assert.match((await spec.run(['--queue', server.url]).ended).stderr, /cannot be used \(it does not answer\)/);
      await server.kill();
      const { status, stderr } = await spec.run(['--queue', server.url]).ended;
      assert.match(
        `${status} ${stderr}`,
        /^1 [^]*cannot be used \(connect ECONNREFUSED .*Check that the server is running/,
      );
    }),
  );

  it(
    'gives up on a task that keeps taking workers down, and says when the server is full',
    early(async () => {
      const { server, spec, send } = await cluster();
      spec.hold('1a');
      const doomed = send();
      await spec.starts('1a');
      await server.use(async (redis) => redis.hset((await redis.keys('demandlab:run:*'))[0], FIELD.starts(1), 5));
      spec.release('1a');
      assert.match((await doomed.ended).stderr, /5 workers stopped during one task/);

      spec.hold('2a');
      const run = send();
      await spec.starts('2a');
      await server.use((redis) => redis.config('SET', 'maxmemory', '1'));
      const { status, stderr } = await run.ended;
      assert.match(`${status} ${stderr}`, /^1 [^]*OOM.*Give the server more memory/);
    }),
  );

  needing('openssl', it)('works with a user, a password and TLS, and never repeats the password', async () => {
    const password = 'correct-horse';
    const users = `--user default off --user lab on >${password} ~demandlab:* +@all -@dangerous +info`;
    const [server, spec] = [await startRedis({ tls: true, flags: users.split(' ') }), slowSpec()];
    const url = server.url.replace('//', '//lab@');
    const env = { DEMANDLAB_QUEUE_PASSWORD: password, NODE_EXTRA_CA_CERTS: server.certificate };
    const worker = await startWorker(slowBuild(), url, { env });
    const run = spec.run(['--queue', url], { env });
    assert.ok(!JSON.stringify(decodeResult(await spec.result(run))).includes(password));
    const ends = [await run.ended, await worker.kill()];
    for (const [address, change, message] of [
      [url, { DEMANDLAB_QUEUE_PASSWORD: `${password}!` }, /WRONGPASS.*DEMANDLAB_QUEUE_PASSWORD/],
      [url, { NODE_EXTRA_CA_CERTS: '' }, /certificate.*NODE_EXTRA_CA_CERTS/],
      [url.replace('@', `:${password}@`), {}, /must not hold its password/],
    ] as const) {
      ends.push(await spec.run(['--queue', address], { env: { ...env, ...change } }).ended);
      assert.match(ends.at(-1).stderr, message);
    }
    assert.ok(!JSON.stringify(ends).includes(password));
  });

  it('gives the output of local runs for several real specs, with a failing one among them', async () => {
    const example = (name: string) => readFileSync(join(root, 'examples/network', name), 'utf8');
    const spec = `model network\ndata "d.csv" {
      period = week; category = category; sales = units; price = price; by = [store]
      where = category in ["Beer", "Snacks", "Tea"]\n}\nestimate { lags = 1; bootstrap = 20 }\n`;
    const folder = scratch({
      'd.csv': example('grocery.csv'),
      'a.mspec': spec,
      'b.mspec': spec.replace('= units', '= unit'),
      'c.mspec': spec.replace('by = [store]', 'store = store'),
      'out/.keep': '',
    });
    const server = await startRedis();
    await startWorker(realBuild, server.url, { threads: 2 });
    const run = (...args: string[]) =>
      launch(process.execPath, [join(realBuild, 'cli.js'), 'run', 'a.mspec', 'b.mspec', 'c.mspec', '--json', ...args], {
        cwd: folder,
        env: { DEMANDLAB_CACHE: folder },
      }).ended;
    const [local, queued] = [await run('--threads', '1'), await run('--queue', server.url, '--out', 'out')];
    assert.deepEqual([local.status, queued.status, queued.stdout], [2, 2, local.stdout]);
    const entries = JSON.parse(local.stdout);
    assert.deepEqual(
      entries.map(({ spec, exitCode }) => `${spec} ${exitCode}`),
      ['a.mspec 0', 'b.mspec 2', 'c.mspec 0'],
    );
    assert.deepEqual([entries[0].result.summary.fitted, entries[1].result], [5, null]);
    for (const name of ['a.mfit', 'c.mfit'])
      assert.deepEqual(readFileSync(join(folder, 'out', name)), readFileSync(join(folder, name)));
    await until('the data are removed', async () => (await runKeys(server)).length === 0);
  });
});

describe("a queue's address", () => {
  it('is read with its defaults', () => {
    const { url, host, user, tls, database } = readQueueAddress(' rediss://a%20b@[::1]/2 ');
    assert.deepEqual([url, host, user, tls, database], ['rediss://[::1]:6379/2', '::1', 'a b', true, 2]);
  });

  it('is refused without being repeated', () => {
    for (const text of [
      '',
      'secret:6379',
      'https://secret',
      'redis://h?password=secret',
      'redis://:secret@h',
      'redis://:se/cret@h',
    ])
      assert.throws(
        () => readQueueAddress(text),
        (thrown: Error) => /address/.test(thrown.message) && !/cret/.test(thrown.message),
      );
  });
});
