// The two ways to a first spec: from a data file, or with simulated data.
import { lstat, mkdir, readFile } from 'node:fs/promises';
import { basename, join, resolve } from 'node:path';
import { messageOf, Refusal, refuse } from '../common/problem';
import { listed, quoted } from '../common/words';
import { DiskFiles } from '../engine/disk-files';
import { misspelt } from '../language/misspelt';
import { KINDS } from '../models';
import type { ModelKind } from '../fitting/kind';
import { newSpec } from '../fitting/starter/new-spec';
import { DISK } from './disk';
import { writeGuarded } from './guard';

const NOWHERE = { start: 0, end: 0 };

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

export async function specFor(kindName: string, dataPath: string): Promise<string> {
  const [asked] = KINDS.flatMap((one) =>
    (one.topics ?? []).filter(({ name }) => name === kindName).map((topic) => ({ ...one, ...topic, name: one.name })),
  );
  const kind = asked ?? kindNamed(kindName);
  return newSpec(kind, await new DiskFiles(resolve(dataPath)).table({ text: basename(dataPath), span: NOWHERE }, {}));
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
