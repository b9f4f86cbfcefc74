// The `.mfit` file: a zip of data only. docs/result-format.md describes it.
import { deflateSync, strFromU8, strToU8, unzipSync, zipSync, type Zippable } from 'fflate';
import { describeBytes, LIMITS } from '../common/limits';
import { Refusal, refuse } from '../common/problem';
import { closest, counted, listed, quoted } from '../common/words';
import { fromBinaryJson, toBinaryJson } from './binary-json';
import { checksum } from './checksum';
import type { PackedGroup, Provenance, Report, Result } from './report';
import { groupNamesSchema, provenanceSchema, stateSchema, validReport } from './result-schema';

export const FORMAT_VERSION = 1;

/** A fixed date, so that the same result is the same file. */
const STAMP = new Date(2000, 0, 1);
const FIT_ENTRIES = ['report.json', 'report.bin', 'state.json', 'state.bin'];

type Fit = Omit<Result, 'about'>;
type Entries = Record<string, Uint8Array>;

const groupEntry = (place: number): string => `groups/${place}.zip`;

function entriesOf({ report, state }: Fit): Entries {
  const entries: Entries = {};
  for (const [name, value] of Object.entries({ report, state })) {
    const { json, bytes } = toBinaryJson(value);
    [entries[`${name}.json`], entries[`${name}.bin`]] = [strToU8(json), bytes];
  }
  return entries;
}

const [SAMPLES, SAMPLE_BYTES] = [32, 4096];

/** Tables that are mostly draws shrink too little to be worth a second's wait. */
function worthDeflating(bytes: Uint8Array): boolean {
  if (bytes.length <= 4 * SAMPLES * SAMPLE_BYTES) return true;
  const sample = new Uint8Array(SAMPLES * SAMPLE_BYTES);
  for (let k = 0; k < SAMPLES; k++) {
    const from = Math.floor((k * bytes.length) / SAMPLES);
    sample.set(bytes.subarray(from, from + SAMPLE_BYTES), k * SAMPLE_BYTES);
  }
  return deflateSync(sample, { level: 1 }).length < 0.7 * sample.length;
}

/** `packed` are zips with checksums of their own. */
function pack(entries: Entries, packed: Entries = {}): Uint8Array {
  const sums = Object.fromEntries(Object.entries(entries).map(([name, bytes]) => [name, checksum(bytes)]));
  const all: Zippable = { ...entries, 'checksums.json': strToU8(JSON.stringify(sums)) };
  // Draws hardly shrink, and there can be hundreds of megabytes of them.
  for (const [name, bytes] of Object.entries({ 'state.bin': entries['state.bin'], ...packed }))
    all[name] = [bytes, { level: 0 }];
  if (!worthDeflating(entries['report.bin'])) all['report.bin'] = [entries['report.bin'], { level: 0 }];
  return zipSync(all, { level: 3, mtime: STAMP });
}

export function packGroup(name: string, fit: Fit): PackedGroup {
  return { name, bytes: pack(entriesOf(fit)) };
}

export function encodeResult({ about, groups, ...fit }: Result & { groups?: readonly PackedGroup[] }): Uint8Array {
  const entries: Entries = { 'about.json': strToU8(JSON.stringify(about, null, 2)), ...entriesOf(fit) };
  if (!groups) return pack(entries);
  entries['groups.json'] = strToU8(JSON.stringify(groups.map(({ name }) => name)));
  return pack(entries, Object.fromEntries(groups.map(({ bytes }, place) => [groupEntry(place), bytes])));
}

function refuseLarge(limit: string): never {
  return refuse('too-large', `This result unpacks to more than the limit of ${limit}. Run its spec with fewer draws.`);
}

/** What the text would cost once parsed, in values. An array or an object costs as much as several. */
function valuesIn(json: Uint8Array): number {
  const [comma, bracket, brace] = strToU8(',[{');
  let values = 0;
  for (let at = 0; at < json.length; at++) {
    const byte = json[at];
    if (byte === comma) values++;
    else if (byte === bracket || byte === brace) values += 8;
  }
  return values;
}

function unzip(archive: Uint8Array, wanted: readonly string[]): Entries {
  const { unpackedResultBytes, resultTextBytes, resultTextValues } = LIMITS;
  const isText = (name: string): boolean => name.endsWith('.json');
  let [bytes, textBytes] = [0, 0];
  const entries = unzipSync(archive, {
    filter({ name, originalSize, size: packedSize }) {
      if (!wanted.includes(name)) return false;
      const size = Math.max(originalSize, packedSize);
      if ((bytes += size) > unpackedResultBytes) refuseLarge(describeBytes(unpackedResultBytes));
      if (isText(name) && (textBytes += size) > resultTextBytes)
        refuseLarge(`${describeBytes(resultTextBytes)} of text`);
      return true;
    },
  });
  const values = Object.entries(entries).reduce((sum, [name, json]) => sum + (isText(name) ? valuesIn(json) : 0), 0);
  if (values > resultTextValues) refuseLarge(`${counted(resultTextValues, 'value')} in text`);
  return entries;
}

/** Those of the named entries that were saved. The zip library does not check its own sums, so these are checked here. */
function unpack(archive: Uint8Array, wanted: readonly string[]): Entries {
  const entries = unzip(archive, [...wanted, 'checksums.json']);
  if ('about.json' in entries) refuseNewer(entries['about.json']);
  const sums = JSON.parse(strFromU8(entries['checksums.json'])) as Record<string, unknown>;
  for (const name of wanted) {
    if ((name in entries ? checksum(entries[name]) : undefined) !== sums[name]) throw new Error(`${name} has changed.`);
  }
  return entries;
}

/** A later format may be laid out differently, so its version is read before anything is held against it. */
function refuseNewer(about: Uint8Array): void {
  const { formatVersion } = JSON.parse(strFromU8(about)) as { formatVersion?: unknown };
  if (typeof formatVersion !== 'number' || formatVersion <= FORMAT_VERSION) return;
  const message = `This result has format ${formatVersion}, from a newer Demandlab; this one reads up to ${FORMAT_VERSION}. Update Demandlab to open it.`;
  refuse('newer-result', message);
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

function fitIn(archive: Uint8Array): Fit {
  const entries = unpack(archive, FIT_ENTRIES);
  const part = (name: string): unknown =>
    fromBinaryJson({ json: strFromU8(entries[`${name}.json`]), bytes: entries[`${name}.bin`] });
  return { report: validReport(part('report')), state: stateSchema.parse(part('state')) };
}

/** Without unpacking the rest. */
export function decodeProvenance(archive: Uint8Array): Provenance {
  return orDamaged(() => provenanceSchema.parse(JSON.parse(strFromU8(unpack(archive, ['about.json'])['about.json']))));
}

/** Whether its run was stopped early. No table is unpacked. */
export function wasStopped(archive: Uint8Array): boolean {
  return orDamaged(() => {
    const { warnings } = JSON.parse(strFromU8(unpack(archive, ['report.json'])['report.json'])) as Report;
    return warnings.some(({ code }) => code === 'stopped-early' || code === 'groups-skipped');
  });
}

/** The groups that can be opened, in natural order. None if the spec had no `by`. */
export function groupsOf(archive: Uint8Array): string[] {
  return orDamaged(() => {
    const entries = unpack(archive, ['about.json', 'groups.json']);
    return 'groups.json' in entries ? groupNamesSchema.parse(JSON.parse(strFromU8(entries['groups.json']))) : [];
  });
}

function placeOfGroup(names: readonly string[], group: string): number {
  if (names.includes(group)) return names.indexOf(group);
  if (names.length === 0) refuse('unknown-group', 'This result has no groups: its spec had no by. Open it whole.');
  const near = closest(group, names);
  const advice = near ? `Did you mean ${quoted(near)}?` : `Use ${listed(names.map(quoted), { last: 'or' })}.`;
  const message = `This result has no fit for a group ${quoted(group)}. ${advice} Its table "groups" also lists any that failed.`;
  return refuse('unknown-group', message);
}

/** With `group`, that group's own result, and nothing else is unpacked. */
export function decodeResult(archive: Uint8Array, group?: string): Result {
  const about = decodeProvenance(archive);
  if (group === undefined) return orDamaged(() => ({ about, ...fitIn(archive) }));
  const entry = groupEntry(placeOfGroup(groupsOf(archive), group));
  const fit = orDamaged(() => fitIn(unzip(archive, [entry])[entry]));
  return { about: { ...about, title: `${about.title}: ${group}`, group }, ...fit };
}
