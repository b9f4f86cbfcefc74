// What users install: the npm package, from a tarball and from git, and the .vsix. The editor's tests install that too.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { strFromU8, unzipSync } from 'fflate';
import { sales, specOn } from '../editor/harness/fixtures';
import { root, scratch } from '../support/cli';

/** Without what `npm test` says of this checkout, which another npm would take for its own settings. */
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^npm_(package|lifecycle|config_local)/i.test(name)),
);

function ran(program: string, args: string[], cwd: string) {
  const { status, stdout, stderr, error } = spawnSync(program, args, { cwd, env, encoding: 'utf8' });
  assert.equal(status, 0, `${program} ${args.join(' ')}\n${error ?? ''}${stdout}${stderr}`);
  return stdout;
}

const node = (args: string[], cwd: string) => ran(process.execPath, args, cwd);
/** On Windows `npm` is a batch file, so the script behind it is run where that is known. */
const npm = (args: string[], cwd: string) =>
  process.env.npm_execpath ? node([process.env.npm_execpath, ...args], cwd) : ran('npm', args, cwd);

/** A project with the package installed, and a spec that names its data as Windows would. */
function projectWith(source: string) {
  const project = scratch({
    'package.json': '{ "private": true }',
    'données 2024/ventes.csv': sales({ stores: 1, categories: 3, weeks: 80 }),
    'my model.mspec': `${specOn('données 2024\\ventes.csv')}estimate { bootstrap = 20 }\n`,
    'typo.mspec': specOn('données 2024/ventes.csv').replace('shelf_price', 'shelf_prce'),
  });
  npm(['install', '--prefer-offline', '--no-audit', '--no-fund', source], project);
  return project;
}

function fitsAndExports(project: string) {
  const demandlab = (...args: string[]) => npm(['exec', '--no', '--', 'demandlab', ...args], project);
  const result = JSON.parse(demandlab('run', 'my model.mspec', '--json'));
  assert.equal(result.tables.elasticities.length, 9);
  demandlab('export', 'my model.mfit', 'my report.html');
  assert.match(readFileSync(join(project, 'my report.html'), 'utf8'), /<title>A small shop/);
  return result;
}

describe('the npm package', function () {
  this.timeout(600_000);

  describe('from a tarball', () => {
    let project: string;
    let printed: unknown;
    before(() => {
      const folder = scratch();
      npm(['pack', '--ignore-scripts', '--pack-destination', folder], root);
      project = projectWith(join(folder, readdirSync(folder)[0]));
      printed = fitsAndExports(project);
    });

    it('needs no other package, and holds no sources', () => {
      const listed = (...path: string[]) => readdirSync(join(project, ...path)).filter((name) => name[0] !== '.');
      assert.deepEqual(listed('node_modules'), ['demandlab']);
      assert.deepEqual(listed('node_modules/demandlab'), ['LICENSE', 'README.md', 'dist', 'package.json']);
    });

    it('is a typed library that runs a spec and reads a result as the command line does', () => {
      const program = `
        import { InputError, read, run, type Result } from 'demandlab';
        const fitted: Result = await run('my model.mspec', { out: 'again.mfit', threads: 1 });
        const saved = await read('again.mfit');
        const codes = (thrown: unknown) => (thrown instanceof InputError ? thrown.codes : []);
        const refused = [await run('typo.mspec').catch(codes), await read('typo.mspec').catch(codes)];
        const cancelled = await run('my model.mspec', { signal: AbortSignal.abort('enough') }).catch((why) => why);
        // @ts-expect-error
        const wrong: number = saved.findings[0];
        console.log(JSON.stringify({ fitted, saved, rows: saved.table('elasticities').length, refused, cancelled }));`;
      writeFileSync(join(project, 'use.mts'), program);
      node([join(root, 'node_modules/typescript/bin/tsc'), '--strict', '--module', 'nodenext', 'use.mts'], project);
      assert.deepEqual(JSON.parse(node(['use.mjs'], project)), {
        fitted: printed,
        saved: printed,
        rows: 9,
        refused: [['unknown-column'], ['damaged-result']],
        cancelled: 'enough',
      });
    });
  });

  it('builds itself when installed from git', function () {
    if (!existsSync(join(root, '.git'))) this.skip();
    const copy = scratch();
    const files = ran('git', ['ls-files', '-z', '--cached', '--others', '--exclude-standard'], root).split('\0');
    for (const file of files) if (file && existsSync(join(root, file))) cpSync(join(root, file), join(copy, file));
    const author = ['-c', 'user.name=Test', '-c', 'user.email=test@example.com', '-c', 'commit.gpgsign=false'];
    for (const args of [['init'], ['add', '.'], [...author, 'commit', '-m', 'Copy']]) ran('git', args, copy);
    fitsAndExports(projectWith(`git+${pathToFileURL(copy).href}`));
  });
});

describe('the .vsix', () => {
  it('holds what runs, its icon, its page and the licences, and nothing else', () => {
    const path = join(scratch(), 'demandlab.vsix');
    node(['scripts/package.mjs', path], root);
    const entries = unzipSync(readFileSync(path));
    const names = Object.keys(entries).flatMap((name) => /^extension\/(.*)/.exec(name)?.[1] ?? []);
    const allowed =
      /^(package\.json|readme\.md|LICENSE\.txt|dist\/[\w-]+\.(js|css|txt)|media\/.+\.(css|png|svg|md)|syntaxes\/.+\.json|examples\/.+\.(mspec|csv))$/;
    assert.deepEqual(
      names.filter((name) => !allowed.test(name) || /\b(cli|library)\b/.test(name)),
      [],
    );

    assert.ok(names.includes('dist/client.js'));
    const manifest = strFromU8(entries['extension/package.json']);
    for (const [, file] of manifest.matchAll(/"(?:\.\/)?((?:media|syntaxes)\/[^"]+)"/g))
      assert.ok(names.includes(file), file);
    assert.match(strFromU8(entries['extension/readme.md']), /New Model from This Data/);
    assert.match(
      strFromU8(entries['extension/dist/third-party-notices.txt']),
      /^chart\.js [^]*Permission is hereby granted/m,
    );
  });
});
