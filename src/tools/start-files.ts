// The two ways to a first spec: from a data file, or with simulated data.
import { lstat, mkdir, readdir, readFile } from 'node:fs/promises';
import { basename, dirname, extname, join, resolve } from 'node:path';
import { inNaturalOrder } from '../common/natural-order';
import { messageOf, Refusal, refuse } from '../common/problem';
import { listed, quoted } from '../common/words';
import { TABLE_ENDINGS } from '../data/read-table';
import type { Reading } from '../data/table';
import { DiskFiles } from '../engine/disk-files';
import { misspelt } from '../language/misspelt';
import { KINDS } from '../models';
import type { ModelKind } from '../fitting/kind';
import { newSpec } from '../fitting/starter/new-spec';
import { DISK } from './disk';
import { writeGuarded } from './guard';

const NOWHERE = { start: 0, end: 0 };
const MOST_NEIGHBOURS = 20;
const NEIGHBOUR_BYTES = 2 ** 21;

function kindNamed(text: string): ModelKind {
  const kind = KINDS.find(({ name }) => name === text);
  if (kind) return kind;
  const { span: _, ...problem } = misspelt(
    'unknown-kind',
    `There is no kind of model ${quoted(text)}.`,
    { text, span: NOWHERE },
    KINDS.map(({ name }) => name),
  );
  throw new Refusal(problem);
}

/** The names of the small data files in the same folder. */
async function neighboursOf(dataPath: string): Promise<string[]> {
  const folder = dirname(dataPath);
  const names = (await readdir(folder).catch(() => [])).filter(
    (name) => name !== basename(dataPath) && TABLE_ENDINGS.includes(extname(name).toLowerCase()),
  );
  const nearest = inNaturalOrder(names).slice(0, MOST_NEIGHBOURS);
  const found = await Promise.all(nearest.map((name) => lstat(join(folder, name)).catch(() => undefined)));
  return nearest.filter((_, i) => (found[i]?.size ?? Infinity) <= NEIGHBOUR_BYTES);
}

export interface FirstSpec {
  readonly text: string;
  /** Where the file leaves its encoding open. The guesses rest on the first. */
  readonly readings?: readonly Reading[];
}

export async function specFor(kindName: string, dataPath: string, encoding?: string): Promise<FirstSpec> {
  const [asked] = KINDS.flatMap((one) =>
    (one.topics ?? []).filter(({ name }) => name === kindName).map((topic) => ({ ...one, ...topic, name: one.name })),
  );
  const kind = asked ?? kindNamed(kindName);
  const files = new DiskFiles(resolve(dataPath));
  const table = await files.table({ text: basename(dataPath), span: NOWHERE }, { encoding });
  const names = kind.readsNeighbours ? await neighboursOf(dataPath) : [];
  const others = await Promise.allSettled(names.map((text) => files.table({ text, span: NOWHERE }, {})));
  const neighbours = others.flatMap((other) => (other.status === 'fulfilled' ? [other.value] : []));
  return { text: newSpec(kind, table, neighbours, encoding), readings: table.readings };
}

/** Nothing where the name is free, and no text where what has it cannot be read. */
function contentAt(path: string): Promise<string | undefined> {
  return lstat(path).then(
    () => readFile(path, 'utf8').catch(() => ''),
    () => undefined,
  );
}

/** Gives the paths that it wrote, the spec's first. It writes nothing if that would replace a file with other content. */
export async function simulateInto(kindName: string, folder: string, seed: number): Promise<string[]> {
  const kind = kindNamed(kindName);
  const { spec, files, truth } = kind.simulate(seed);
  const plain = (_: string, value: unknown): unknown =>
    ArrayBuffer.isView(value) ? Array.from(value as Float64Array) : value;
  const all = Object.entries({
    [`${kind.name}.mspec`]: spec,
    ...files,
    'truth.json': `${JSON.stringify(truth, plain, 2)}\n`,
  });
  const present = await Promise.all(all.map(([name]) => contentAt(join(folder, name))));
  const taken = all.filter(([, text], at) => (present[at] ?? text) !== text).map(([name]) => quoted(name));
  if (taken.length > 0)
    refuse('file-exists', `${quoted(folder)} already has ${listed(taken)}. Choose an empty folder.`);
  await mkdir(folder, { recursive: true }).catch((thrown: unknown) =>
    refuse('cannot-save', `Nothing can be written to ${quoted(folder)} (${messageOf(thrown)}). Choose another folder.`),
  );
  for (const [name, text] of all.filter((_, at) => present[at] === undefined))
    await writeGuarded(DISK, join(folder, name), Buffer.from(text), {});
  return all.map(([name]) => join(folder, name));
}
