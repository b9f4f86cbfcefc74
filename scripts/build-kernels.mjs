// Compiles each src/numerics/kernels/NAME.as.ts to WebAssembly, embedded in built/NAME.ts so that bundles need no other file.
import { existsSync, mkdirSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const folder = 'src/numerics/kernels';
// `--debug` only keeps the functions' names, for profiles.
const flags = '-O3 --debug --enable simd --runtime stub --noAssert --importMemory --use abort='.split(' ');

export async function buildKernels() {
  mkdirSync(join(folder, 'built'), { recursive: true });
  const sources = readdirSync(folder).filter((name) => name.endsWith('.as.ts'));
  // One kernel may import another, so any change rebuilds all.
  const newest = Math.max(...sources.map((name) => statSync(join(folder, name)).mtimeMs));
  for (const name of sources) {
    const target = join(folder, 'built', name.replace('.as.ts', '.ts'));
    if (existsSync(target) && statSync(target).mtimeMs > newest) continue;
    const { default: asc } = await import('assemblyscript/asc');
    let binary;
    const { error, stderr } = await asc.main([join(folder, name), '--outFile', 'kernel.wasm', ...flags], {
      writeFile: (_name, contents) => void (binary = contents),
    });
    if (error) throw new Error(`${name} does not compile:\n${stderr}`);
    writeFileSync(target, `export default '${Buffer.from(binary).toString('base64')}';\n`);
  }
}
