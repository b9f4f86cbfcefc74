import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import { launch } from '../engine/processes';
import { slowBuild, slowSpec } from '../engine/slow-runs';
import { demandlab, scratch } from '../support/cli';

describe('running several specs', () => {
  it('goes on past one that fails, and says which did', async () => {
    const spec = slowSpec();
    const args = [`${slowBuild()}/cli.js`, 'run', 'gone.mspec', 'a.mspec'];
    const options = { cwd: spec.at('.'), env: { DEMANDLAB_CACHE: spec.at('cache') } };
    const { status, stdout, stderr } = await launch(process.execPath, args, options).ended;
    assert.equal(status, 2);
    assert.match(stdout, /== a\.mspec ==\nDoes it go on\?/);
    assert.match(stderr, /gone\.mspec.*no such file[^]*Saved a\.mfit\n1 of 2 specs failed: gone\.mspec\n$/);
  });

  it('starts none where one result would replace another', () => {
    const folder = scratch({ 'x/a.mspec': '', 'y/a.mspec': '' });
    for (const [out, message] of [
      ['.', /Two results would be saved as "a.mfit"/],
      ['all.mfit', /--out names a folder/],
    ] as const) {
      const { status, stderr } = demandlab(['run', 'x/a.mspec', 'y/a.mspec', '--out', out], folder);
      assert.deepEqual([status, readdirSync(folder)], [2, ['x', 'y']]);
      assert.match(stderr, message);
    }
  });
});
