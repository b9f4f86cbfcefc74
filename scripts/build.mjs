// Builds dist/. Give the starts of bundles' names to build only those: node scripts/build.mjs cli worker
import { readdirSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';
import { buildKernels } from './build-kernels.mjs';
import { declarationsOf } from './lib/declarations.mjs';
import { noticesFor } from './lib/notices.mjs';

// Node parses all of a bundle in every thread that it starts. So a large library is a file of its own, read when it is used.
const LIBRARIES = {
  'date-holidays': 'lib-holidays',
  jschardet: 'lib-jschardet',
  'iconv-lite': 'lib-iconv',
  '@e965/xlsx/dist/xlsx.mini.min.js': 'lib-read-xlsx',
  'write-excel-file/universal': 'lib-write-xlsx',
  'hyparquet/src/index.js': 'lib-parquet',
  'hyparquet-compressors': 'lib-compressors',
};
const APART = { ...LIBRARIES, './kind-commands': 'cli-kinds' };
const librariesApart = {
  name: 'libraries-apart',
  setup(bundle) {
    bundle.onResolve({ filter: /./ }, ({ kind, path }) =>
      kind === 'dynamic-import' && path in APART ? { path: `./${APART[path]}.js`, external: true } : undefined,
    );
  },
};
const node = {
  plugins: [librariesApart],
  supported: { 'dynamic-import': false },
  platform: 'node',
  target: 'node20',
  format: 'cjs',
  external: ['vscode'],
  mainFields: ['module', 'main'],
  // The licences are in third-party-notices.txt.
  legalComments: 'none',
};
/** Quicker to parse, and a stack or a profile still has the names. */
const compact = { ...node, minifyWhitespace: true, lineLimit: 200 };
const libraries = Object.entries(LIBRARIES).map(([path, name]) => [
  name,
  { ...node, entryPoints: [path], minify: true },
]);
// For the same reason, a run's threads get a worker with their own kind of model alone.
const workers = readdirSync('src/models', { withFileTypes: true })
  .filter((entry) => entry.isDirectory())
  .map(({ name }) => {
    const contents = `import { ${name} } from './models/${name}'; import { serve } from './engine/serve'; serve([${name}]);`;
    return [`worker-${name}`, { ...compact, stdin: { contents, resolveDir: 'src' } }];
  });
// Each `import * as vscode` would copy the editor's whole API, which was much of the time that activation took.
const sharedApi = {
  name: 'shared-api',
  setup(bundle) {
    const shared = { path: 'vscode', namespace: 'shared-api' };
    const contents = "module.exports = Object.create(require('vscode'), { __esModule: { value: true } });";
    bundle.onResolve({ filter: /^vscode$/ }, ({ namespace }) => (namespace === 'file' ? shared : undefined));
    bundle.onLoad({ filter: /^vscode$/, namespace: shared.namespace }, () => ({ contents }));
  },
};
const editor = { ...node, plugins: [librariesApart, sharedApi] };
const browser = { platform: 'browser', target: 'es2022', format: 'iife', minify: true };
const bundles = {
  extension: { ...editor, entryPoints: ['src/extension/main.ts'] },
  client: { ...editor, entryPoints: ['src/extension/client.ts'], minify: true },
  server: { ...node, entryPoints: ['src/server/main.ts'] },
  worker: { ...compact, entryPoints: ['src/engine/worker.ts'] },
  ...Object.fromEntries([...workers, ...libraries]),
  run: { ...node, entryPoints: ['src/engine/run-process.ts'] },
  queue: { ...node, entryPoints: ['src/engine/queue/thread.ts'] },
  cli: {
    ...compact,
    entryPoints: ['src/cli/main.ts'],
    banner: { js: '#!/usr/bin/env node' },
    // tinyglobby makes a `require` from it.
    define: { 'import.meta.url': '__filename' },
  },
  'cli-kinds': { ...compact, entryPoints: ['src/cli/kind-commands.ts'] },
  library: { ...node, entryPoints: ['src/library/index.ts'] },
  tools: { ...node, entryPoints: ['src/tools/main.ts'] },
  webview: { ...browser, entryPoints: ['webview/main.ts'] },
  page: { ...browser, entryPoints: ['webview/page.ts'] },
  style: { entryPoints: ['media/page.css'], outfile: 'dist/page.css', minify: true },
};

const asked = process.argv.slice(2);
const isAsked = (name) => asked.length === 0 || asked.some((start) => name.startsWith(start));
await buildKernels();
const built = await Promise.all(
  Object.keys(bundles)
    .filter(isAsked)
    .map((name) =>
      build({ bundle: true, outfile: `dist/${name}.js`, logLevel: 'warning', metafile: true, ...bundles[name] }),
    ),
);
if (asked.length === 0) {
  writeFileSync('dist/library.d.ts', await declarationsOf('src/library/index.ts'));
  writeFileSync(
    'dist/third-party-notices.txt',
    noticesFor(built.flatMap(({ metafile }) => Object.keys(metafile.inputs))),
  );
}
