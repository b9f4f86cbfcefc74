// The `.mfit` file: a zip of data only. docs/result-format.md describes it.
import { strFromU8, strToU8, unzipSync, zipSync, type Zippable } from 'fflate';
import { Refusal, refuse } from '../common/problem';
import { fromBinaryJson, toBinaryJson } from './binary-json';
import { checksum } from './checksum';
import type { Provenance, Result } from './report';
import { provenanceSchema, reportSchema, stateSchema } from './result-schema';

export const FORMAT_VERSION = 1;

const MOST_UNPACKED_BYTES = 2 ** 30;
/** A fixed date, so that the same result is the same file. */
const STAMP = new Date(2000, 0, 1);

export function encodeResult({ about, report, state }: Result): Uint8Array {
  const parts: Record<string, Uint8Array> = { 'about.json': strToU8(JSON.stringify(about, null, 2)) };
  for (const [name, value] of Object.entries({ report, state })) {
    const { json, bytes } = toBinaryJson(value);
    [parts[`${name}.json`], parts[`${name}.bin`]] = [strToU8(json), bytes];
  }
  const sums = Object.fromEntries(Object.entries(parts).map(([name, bytes]) => [name, checksum(bytes)]));
  const entries: Zippable = { ...parts, 'checksums.json': strToU8(JSON.stringify(sums)) };
  // Draws hardly shrink, and there can be hundreds of megabytes of them.
  entries['state.bin'] = [parts['state.bin'], { level: 0 }];
  return zipSync(entries, { level: 3, mtime: STAMP });
}

/** Gives a reader of the named entries. The zip library does not check its own sums, so these are checked here. */
function unpack(archive: Uint8Array, wanted: (name: string) => boolean): (name: string) => Uint8Array {
  let size = 0;
  const entries = unzipSync(archive, {
    filter({ name, originalSize }) {
      if (name !== 'checksums.json' && !wanted(name)) return false;
      if ((size += originalSize) <= MOST_UNPACKED_BYTES) return true;
      return refuse('too-large', 'This result unpacks to more than the limit of 1 GB. Run its spec with fewer draws.');
    },
  });
  // A later format may be laid out differently, so its version is read before anything is held against it.
  const { formatVersion } = JSON.parse(strFromU8(entries['about.json'])) as { formatVersion?: unknown };
  if (typeof formatVersion === 'number' && formatVersion > FORMAT_VERSION) {
    const message = `This result has format ${formatVersion}, from a newer Demandlab; this one reads up to ${FORMAT_VERSION}. Update Demandlab to open it.`;
    refuse('newer-result', message);
  }
  const sums = JSON.parse(strFromU8(entries['checksums.json'])) as Record<string, unknown>;
  return (name) => {
    if (checksum(entries[name]) !== sums[name]) throw new Error(`${name} has changed.`);
    return entries[name];
  };
}

function orDamaged<T>(read: () => T): T {
  try {
    return read();
  } catch (thrown) {
    if (thrown instanceof Refusal) throw thrown;
    return refuse(
      'damaged-result',
      'This file is damaged, or is not a Demandlab result. Run its spec again to make a new one.',
    );
  }
}

const aboutIn = (entry: (name: string) => Uint8Array): Provenance =>
  provenanceSchema.parse(JSON.parse(strFromU8(entry('about.json'))));

/** Without unpacking the rest. */
export function decodeProvenance(archive: Uint8Array): Provenance {
  return orDamaged(() => aboutIn(unpack(archive, (name) => name === 'about.json')));
}

export function decodeResult(archive: Uint8Array): Result {
  return orDamaged(() => {
    const entry = unpack(archive, () => true);
    const part = (name: string): unknown =>
      fromBinaryJson({ json: strFromU8(entry(`${name}.json`)), bytes: entry(`${name}.bin`) });
    return {
      about: aboutIn(entry),
      report: reportSchema.parse(part('report')),
      state: stateSchema.parse(part('state')),
    };
  });
}
