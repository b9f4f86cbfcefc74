// The work that more than one row measures.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Random } from '../../src/numerics/random';
import { paperMarket, specOf } from '../models/cannibalization/markets';
import { scratch } from '../support/cli';
import { sharedPath } from '../support/shared';
import type { Spec } from './ours/job';

/** The spec with these settings in its `estimate` block. */
export function estimating({ text, path }: Spec, settings: string): Spec {
  const block = /^estimate\s*\{/m;
  return {
    path,
    text: block.test(text) ? text.replace(block, `$& ${settings}\n`) : `${text}\nestimate { ${settings} }\n`,
  };
}

export function realSpec(name: string): Spec {
  const path = sharedPath(`specs/${name}.mspec`);
  return { path, text: readFileSync(path, 'utf8') };
}

export const specWith = (text: string, files: Readonly<Record<string, string>>): Spec => ({
  text,
  path: join(scratch({ ...files, 'bench.mspec': text }), 'bench.mspec'),
});

/** By default, the size of the market in van Heerde et al. (2010). */
export function launchSpec({ count = 11, weeks = 290, launch = 76 } = {}) {
  const { csv } = paperMarket(new Random(1, 'speed'), true, { count, weeks, launch });
  return specWith(specOf('[price, advertising]'), { 'sales.csv': csv });
}
