// Chromium and Electron allow 124 WebAssembly memories in a process. Node reserves 10 GB of addresses for each, so a limit
// on addresses gives the same cap.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { KINDS } from '../../../src/models';
import { answerWhatIf } from '../../../src/fitting/what-if';
import { allocate, free } from '../../../src/numerics/kernels/memory';
import { decodeResult } from '../../../src/report/archive';
import { savedResults } from '../../fixtures/results';
import { root, scratch } from '../../support/cli';
import { fit } from '../../support/specs';

/** Short runs of many tasks. */
const ESTIMATE: Record<string, string> = {
  network: 'bootstrap = 16; holdout = 2',
  cannibalization: 'chains = 8; draws = 10; placebos = 1; benchmarks = false',
  choice: 'chains = 4; draws = 10',
  advertising: 'chains = 16; draws = 10; sensitivity = false; holdout = 0',
  demand: 'starts = 16; iterations = 2; draws = 20; buildInstruments = "differentiation"',
};

function briefCase(kind) {
  // Its simulated case has a long estimation.
  if (kind.name === 'launch')
    return { spec: readFileSync(join(root, 'examples/launch/cereal.mspec'), 'utf8'), files: {} };
  const { spec, files } = kind.simulate(1);
  return { spec: `${spec.replace(/^estimate \{[^}]*\}/m, '')}\nestimate { ${ESTIMATE[kind.name] ?? ''} }\n`, files };
}

const capped = (...args: string[]) =>
  spawnSync('sh', ['-c', 'ulimit -v 1310000000 && exec "$@"', 'sh', process.execPath, ...args], { encoding: 'utf8' });

const onLinux = process.platform === 'linux' ? describe : describe.skip;

onLinux('under Electron’s cap on WebAssembly memories (Linux only)', () => {
  for (const kind of KINDS) {
    it(`${kind.name} runs on 16 threads`, () => {
      const { spec, files } = briefCase(kind);
      const folder = scratch({ ...files, 'm.mspec': spec });
      const { status, stderr } = capped(join(root, 'dist/cli.js'), 'run', join(folder, 'm.mspec'), '--threads', '16');
      assert.equal(status, 0, stderr);
    });
  }
});

describe('a long-lived thread', () => {
  /** Where a block would go that fits in no gap. */
  function end() {
    const block = allocate(2 ** 27);
    free(block);
    return block.from;
  }

  it('holds no more after many what-ifs than after one', () => {
    const results = savedResults(1).map(({ archive }) => decodeResult(archive));
    const answerAll = () =>
      results.filter(({ state }) => state.value).forEach((result) => answerWhatIf(result, KINDS, {}));
    answerAll();
    const before = end();
    for (let turn = 0; turn < 2; turn++) answerAll();
    assert.equal(end(), before);
  });

  it('holds no more after many fits than after one', async () => {
    const { spec, files } = briefCase(KINDS.find(({ name }) => name === 'demand'));
    await fit(spec, files);
    const before = end();
    for (let turn = 0; turn < 2; turn++) await fit(spec, files);
    assert.equal(end(), before);
  });
});
