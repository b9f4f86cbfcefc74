// Compiles each NAME.as.ts under src to WebAssembly, embedded in built/NAME.ts beside it so that bundles need no other file.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';

// `--debug` only keeps the functions' names, for profiles.
const FLAGS = [
  '-O3 --debug --enable simd,threads --runtime stub --noAssert --use abort=',
  '--importMemory --sharedMemory --maximumMemory 65536',
].flatMap((line) => line.split(' '));
// All kernels share a thread's memory, so each gets a slot for its constants in what src/numerics/kernels/memory.ts sets aside.
const SLOT = 2 ** 14;
const STATIC_BYTES = 2 ** 20;

/** Its text, and that of all that it imports. */
function sourcesOf(path) {
  const text = readFileSync(path, 'utf8');
  return [
    text,
    ...[...text.matchAll(/from '(.+)'/g)].flatMap(([, name]) => sourcesOf(join(dirname(path), `${name}.ts`))),
  ];
}

async function compile(path, flags) {
  const { default: asc } = await import('assemblyscript/asc');
  let binary;
  const { error, stderr } = await asc.main([path, '--outFile', 'kernel.wasm', ...flags], {
    writeFile: (_name, contents) => void (binary = contents),
  });
  if (error) throw new Error(`${path} does not compile:\n${stderr}`);
  return Buffer.from(binary).toString('base64');
}

export async function buildKernels() {
  const names = readdirSync('src', { recursive: true }).filter((name) => name.endsWith('.as.ts'));
  for (const [place, name] of names.sort().entries()) {
    const [path, base] = [join('src', name), (place + 1) * SLOT];
    if (base + SLOT > STATIC_BYTES) throw new Error(`There is no room for the constants of ${path}.`);
    // The limit makes it an error for constants to outgrow their slot. Put large tables in the workspace.
    const flags = [...FLAGS, '--memoryBase', String(base), '--lowMemoryLimit', String(base + SLOT)];
    const stamp = `// ${createHash('sha256')
      .update([...flags, ...sourcesOf(path)].join('\n'))
      .digest('hex')}\n`;
    const target = join(dirname(path), 'built', basename(path).replace('.as.ts', '.ts'));
    if (existsSync(target) && readFileSync(target, 'utf8').startsWith(stamp)) continue;
    mkdirSync(dirname(target), { recursive: true });
    writeFileSync(target, `${stamp}export default '${await compile(path, flags)}';\n`);
  }
}
