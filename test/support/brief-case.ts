import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from './cli';

/** Short runs of many tasks. */
const ESTIMATE: Record<string, string> = {
  network: 'bootstrap = 16; holdout = 2',
  cannibalization: 'chains = 8; draws = 10; placebos = 1; benchmarks = false',
  choice: 'chains = 4; draws = 10',
  advertising: 'chains = 8; draws = 10; sensitivity = false; holdout = 0',
  demand: 'starts = 16; iterations = 2; draws = 20; buildInstruments = "differentiation"',
};

export function briefCase(kind) {
  // Its simulated case has a long estimation.
  if (kind.name === 'launch')
    return { spec: readFileSync(join(root, 'examples/launch/cereal.mspec'), 'utf8'), files: {} };
  const { spec, files } = kind.simulate(1);
  return { spec: `${spec.replace(/^estimate \{[^}]*\}/m, '')}\nestimate { ${ESTIMATE[kind.name] ?? ''} }\n`, files };
}
