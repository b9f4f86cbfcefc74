import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { decodeResult } from '../../src/report/archive';
import { demandlab, root, scratch } from '../support/cli';

const data = readFileSync(join(root, 'examples/network/grocery.csv'));
const spec = readFileSync(join(root, 'examples/network/grocery.mspec'), 'utf8');

describe('the command line', () => {
  let folder: string;
  let ran: ReturnType<typeof demandlab>;
  const inFolder = (...args: string[]) => demandlab(args, folder);
  before(() => {
    folder = scratch({
      'grocery.csv': data,
      'a.mspec': spec,
      'typo.mspec': spec.replace(/= +price\b/, '= prce'),
      'broken.mfit': 'no',
    });
    ran = inFolder('run', 'a.mspec', '--json');
  });

  it('prints the result alone on standard output, and progress on standard error', () => {
    assert.equal(ran.status, 0, ran.stderr);
    const { model, formatVersion, findings, tables } = JSON.parse(ran.stdout);
    assert.deepEqual([model, formatVersion], ['network', 1]);
    assert.ok(findings.length > 0);
    assert.ok(tables.edges.length > 0);
    assert.match(ran.stderr, /Reading the data[^]*Saved a\.mfit/);
  });

  it("saves the spec's text and the data's fingerprint beside the spec", () => {
    const { about } = decodeResult(readFileSync(join(folder, 'a.mfit')));
    assert.equal(about.spec, spec);
    assert.deepEqual(about.data, [
      { file: 'grocery.csv', sha256: createHash('sha256').update(data).digest('hex'), bytes: data.length },
    ]);
  });

  it('checks a spec, and runs none that has an error', () => {
    assert.equal(inFolder('check', 'a.mspec').status, 0);
    for (const command of ['check', 'run']) {
      const { status, stdout, stderr } = inFolder(command, 'typo.mspec');
      assert.deepEqual([status, stdout], [2, '']);
      assert.match(stderr, /^typo\.mspec:\d+:\d+ error unknown-column: .*Did you mean "price"\?$/m);
    }
    assert.ok(!existsSync(join(folder, 'typo.mfit')));
  });

  for (const [args, message] of [
    [[], /Usage/],
    [['fly'], /unknown command/],
    [['run', 'gone.mspec'], /no such file/],
    [['run', 'a.mspec', '--threads', '0'], /whole number/],
    [['run', 'a.mspec', '--out', 'no/where.mfit'], /folder does not exist/],
    [['run', 'a.mspec', '--out', 'grocery.csv'], /replace the spec or its data/],
    [['show', 'broken.mfit'], /damaged/],
    [['table', 'a.mfit', 'edge'], /no table "edge". Use .*edges/],
  ] as const) {
    it(`exits 2 on: demandlab ${args.join(' ')}`, () => {
      const { status, stdout, stderr } = inFolder(...args);
      assert.deepEqual([status, stdout], [2, '']);
      assert.match(stderr, message);
    });
  }

  it('shows the same bytes, and any table, without the data', () => {
    rmSync(join(folder, 'grocery.csv'));
    assert.equal(inFolder('show', 'a.mfit', '--json').stdout, ran.stdout);
    assert.ok(inFolder('show', 'a.mfit').stdout.startsWith(JSON.parse(ran.stdout).title));
    assert.match(inFolder('table', 'a.mfit', 'edges').stdout, /^variable,from,to,stores,estimate/);
  });
});
