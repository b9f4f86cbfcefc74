import assert from 'node:assert/strict';
import { readdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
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

  it('expands * and ? itself, which the shells of Windows do not', () => {
    const folder = scratch(
      Object.fromEntries(['b10.mspec', 'b2.mspec', 'b2.csv'].map((name) => [`Q1 [new] (2)/${name}`, ''])),
    );
    const tried = (pattern: string) =>
      JSON.parse(demandlab(['run', pattern, 'none*.mspec', '--json'], folder).stdout).map(({ spec }) => spec);
    const both = ['b2.mspec', 'b10.mspec'].map((name) => join('Q1 [new] (2)', name));
    assert.deepEqual(tried('Q1 [new] (2)\\*.mspec'), [...both, 'none*.mspec']);
    assert.deepEqual(tried(join(folder, 'Q1 [new] (2)', 'b?.mspec')), [join(folder, both[0]), 'none*.mspec']);
  });

  it('starts none where one spec is named twice, through a link', () => {
    const folder = scratch({ 'x/a.mspec': '' });
    symlinkSync(join(folder, 'x'), join(folder, 'y'), 'junction');
    assert.match(demandlab(['run', 'x/a.mspec', 'y/a.mspec'], folder).stderr, /Two results would be saved/);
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
