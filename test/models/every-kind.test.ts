// What a kind must do, whichever it is. A new kind is tested here with no more to write.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { answerWhatIf } from '../../src/fitting/what-if';
import { KINDS } from '../../src/models';
import { decodeResult } from '../../src/report/archive';
import { briefCase } from '../support/brief-case';
import { demandlab, root, scratch } from '../support/cli';

/**
 * Electron allows 124 WebAssembly memories in a process. Node reserves 10 GB of addresses for each, so on Linux a limit
 * on addresses gives the same cap.
 */
function underElectronsCap(args: string[], cwd: string) {
  if (process.platform !== 'linux') return demandlab(args, cwd);
  const command = ['-c', 'ulimit -v 1310000000 && exec "$@"', 'sh', process.execPath, join(root, 'dist/cli.js')];
  return spawnSync('sh', [...command, ...args], { cwd, encoding: 'utf8', maxBuffer: 2 ** 28 });
}

for (const kind of KINDS) {
  describe(`every kind: ${kind.name}`, () => {
    let archive: Buffer;
    let printed: string;

    function runIn(run: typeof underElectronsCap, threads: number) {
      const { spec, files } = briefCase(kind);
      const folder = scratch({ ...files, 'm.mspec': spec });
      const { status, stdout, stderr } = run(['run', 'm.mspec', '--json', '--threads', `${threads}`], folder);
      assert.equal(status, 0, stderr);
      return { archive: readFileSync(join(folder, 'm.mfit')), printed: stdout };
    }

    before(() => ({ archive, printed } = runIn(underElectronsCap, 16)));

    it('gives the same bits on 1 thread as on 16', () => {
      assert.ok(runIn(demandlab, 1).archive.equals(archive));
    });

    it('saves a result that reopens without its data', () => {
      assert.equal(demandlab(['show', 'm.mfit', '--json'], scratch({ 'm.mfit': archive })).stdout, printed);
    });

    it('answers a what-if from the saved result', () => {
      assert.notEqual(answerWhatIf(decodeResult(archive), KINDS, {}).tables.length, 0);
    });
  });
}
