import { setFlagsFromString } from 'node:v8';

/**
 * Node 20 spends a fifth of a short run compiling functions that are soon done with, so it is told to wait longer and to
 * inline less. Later versions gain little by that, and their flags differ.
 */
export function tuneV8(): void {
  if (process.versions.v8.startsWith('11.3.'))
    setFlagsFromString('--interrupt-budget=400000 --max-inlined-bytecode-size-cumulative=200');
}
