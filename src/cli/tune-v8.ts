import { setFlagsFromString } from 'node:v8';

/**
 * Node 20 spends a fifth of a short run compiling functions that are soon done with, so it is told to wait longer. Later
 * versions have a cheaper compiler for those, and no such flag.
 */
export function tuneV8(): void {
  if (process.versions.v8.startsWith('11.3.')) setFlagsFromString('--interrupt-budget=500000');
}
