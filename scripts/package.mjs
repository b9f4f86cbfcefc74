// Packs what has been built as a .vsix for every platform: node scripts/package.mjs [FILE]
import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { createVSIX } from '@vscode/vsce';
import { root } from './lib/processes.mjs';

const { name, version } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));

await createVSIX({
  cwd: root,
  packagePath: resolve(process.argv[2] ?? join(root, `${name}-${version}.vsix`)),
  dependencies: false,
  readmePath: 'docs/marketplace.md',
  allowMissingRepository: true,
  rewriteRelativeLinks: false,
});
