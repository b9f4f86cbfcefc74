// Builds dist/. Name bundles to build only those: node scripts/build.mjs cli worker
import { writeFileSync } from 'node:fs';
import { build } from 'esbuild';
import { buildKernels } from './build-kernels.mjs';
import { declarationsOf } from './lib/declarations.mjs';
import { noticesFor } from './lib/notices.mjs';

// The world's holidays are as large as the rest of a bundle, and few specs ask for them.
const holidaysApart = {
  name: 'holidays-apart',
  setup(bundle) {
    bundle.onResolve({ filter: /^date-holidays$/ }, ({ kind }) =>
      kind === 'dynamic-import' ? { path: './holidays.js', external: true } : undefined,
    );
  },
};
const node = {
  plugins: [holidaysApart],
  supported: { 'dynamic-import': false },
  platform: 'node',
  target: 'node20',
  format: 'cjs',
  external: ['vscode'],
  mainFields: ['module', 'main'],
};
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
const editor = { ...node, plugins: [holidaysApart, sharedApi] };
const browser = { platform: 'browser', target: 'es2022', format: 'iife', minify: true };
const bundles = {
  extension: { ...editor, entryPoints: ['src/extension/main.ts'] },
  client: { ...editor, entryPoints: ['src/extension/client.ts'], minify: true },
  server: { ...node, entryPoints: ['src/server/main.ts'] },
  worker: { ...node, entryPoints: ['src/engine/worker.ts'] },
  run: { ...node, entryPoints: ['src/engine/run-process.ts'] },
  queue: { ...node, entryPoints: ['src/engine/queue/thread.ts'] },
  cli: {
    ...node,
    entryPoints: ['src/cli/main.ts'],
    banner: { js: '#!/usr/bin/env node' },
    // Node reads all of it at every start. The licences are in third-party-notices.txt.
    minifyWhitespace: true,
    legalComments: 'none',
    lineLimit: 200,
    // tinyglobby makes a `require` from it.
    define: { 'import.meta.url': '__filename' },
  },
  library: { ...node, entryPoints: ['src/library/index.ts'] },
  holidays: { ...node, stdin: { contents: "export { default } from 'date-holidays';", resolveDir: '.' }, minify: true },
  tools: { ...node, entryPoints: ['src/tools/main.ts'] },
  webview: { ...browser, entryPoints: ['webview/main.ts'] },
  page: { ...browser, entryPoints: ['webview/page.ts'] },
  style: { entryPoints: ['media/page.css'], outfile: 'dist/page.css', minify: true },
};

const asked = process.argv.slice(2);
await buildKernels();
const built = await Promise.all(
  (asked.length > 0 ? asked : Object.keys(bundles)).map((name) =>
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
