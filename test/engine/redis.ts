// A real server on loopback, started for the tests.
import { spawnSync } from 'node:child_process';
import { createServer, type AddressInfo } from 'node:net';
import { join } from 'node:path';
import { Redis } from 'ioredis';
import { scratch } from '../support/cli';
import { launch } from './processes';

/** In CI, a missing program fails the tests. */
export function needing<Body>(program: string, test: { (title: string, body: Body): unknown; skip: any }) {
  const present = process.env.CI || !spawnSync(program, ['--version']).error;
  return (title: string, body: Body) =>
    present ? test(title, body) : test.skip(`${title} (skipped: ${program} is absent)`, body);
}

async function freePort() {
  const server = createServer();
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  const { port } = server.address() as AddressInfo;
  await new Promise((resolve) => server.close(resolve));
  return port;
}

/** With `tls`, `certificate` is the file that vouches for it. */
export async function startRedis({ flags = [] as string[], tls = false } = {}) {
  const [port, folder] = [await freePort(), scratch()];
  const [certificate, key] = [join(folder, 'cert.pem'), join(folder, 'key.pem')];
  if (tls) {
    const request = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 1 -subj /CN=test';
    const files = ['-keyout', key, '-out', certificate];
    spawnSync('openssl', [...request.split(' '), '-addext', 'subjectAltName=IP:127.0.0.1', ...files]);
  }
  const listening = tls
    ? ['--port', '0', '--tls-port', `${port}`, '--tls-cert-file', certificate, '--tls-key-file', key]
    : ['--port', `${port}`];
  const common = ['--bind', '127.0.0.1', '--save', '', '--tls-auth-clients', 'no'];
  let server: ReturnType<typeof launch>;
  async function start() {
    server = launch('redis-server', [...listening, ...common, ...flags], { cwd: folder });
    await server.says(/Ready to accept/);
  }
  await start();
  return {
    url: `${tls ? 'rediss' : 'redis'}://127.0.0.1:${port}`,
    port,
    certificate,
    start,
    kill: (signal?: NodeJS.Signals) => server.kill(signal),
    async use<T>(work: (redis: Redis) => Promise<T>) {
      const redis = new Redis({ host: '127.0.0.1', port, maxRetriesPerRequest: null });
      return work(redis).finally(() => redis.disconnect());
    },
  };
}

export async function startWorker(build: string, url: string, { threads = 1, env = {} } = {}) {
  // A folder of its own, as a worker needs none of the run's files.
  const args = [join(build, 'cli.js'), 'worker', '--queue', url, '--threads', `${threads}`];
  const worker = launch(process.execPath, args, { cwd: scratch(), env });
  await worker.says(/is serving/);
  return worker;
}
