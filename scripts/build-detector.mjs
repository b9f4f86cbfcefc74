// chardetng-wasm imports its .wasm as a module, which neither Node 20 nor esbuild can load. This embeds it, like a kernel.
import { readFileSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';

const embedWasm = {
  name: 'embed-wasm',
  setup(bundle) {
    bundle.onLoad({ filter: /\.wasm$/ }, ({ path }) => {
      const bytes = readFileSync(path);
      const compiled = new WebAssembly.Module(bytes);
      const [{ module: glue, name }] = WebAssembly.Module.imports(compiled);
      const names = WebAssembly.Module.exports(compiled).map((one) => one.name);
      // The glue imports this module in turn, so its function is looked up only when called.
      const contents = `import { ${name} } from '${glue}';
        const compiled = new WebAssembly.Module(Buffer.from('${bytes.toString('base64')}', 'base64'));
        const imports = { '${glue}': { ${name}: (...args) => ${name}(...args) } };
        export const { ${names} } = new WebAssembly.Instance(compiled, imports).exports;`;
      return { contents };
    });
  },
};

export async function buildDetector() {
  const contents = "export { EncodingDetector } from 'chardetng-wasm';\n";
  await build({
    stdin: { contents, resolveDir: '.' },
    outfile: 'src/data/built/chardetng.mjs',
    bundle: true,
    format: 'esm',
    plugins: [embedWasm],
  });
  writeFileSync('src/data/built/chardetng.d.mts', contents);
}
