// Builds dist/. Name bundles to build only those: node scripts/build.mjs cli worker
import { writeFileSync } from 'node:fs';
import { build } from 'esbuild';
import { buildKernels } from './build-kernels.mjs';
import { declarationsOf } from './lib/declarations.mjs';
import { noticesFor } from './lib/notices.mjs';

const node = {
  platform: 'node',
  target: 'node20',
  format: 'cjs',
  external: ['vscode'],
  mainFields: ['module', 'main'],
};
const browser = { platform: 'browser', target: 'es2022', format: 'iife', minify: true };
const bundles = {
  extension: { ...node, entryPoints: ['src/extension/main.ts'] },
  server: { ...node, entryPoints: ['src/server/main.ts'] },
  worker: { ...node, entryPoints: ['src/engine/worker.ts'] },
  queue: { ...node, entryPoints: ['src/engine/queue/thread.ts'] },
  cli: { ...node, entryPoints: ['src/cli/main.ts'], banner: { js: '#!/usr/bin/env node' } },
  library: { ...node, entryPoints: ['src/library/index.ts'] },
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
