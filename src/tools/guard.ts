// Every file that Demandlab writes for the user goes through here, so that none replaces a spec or its data. Files are
// compared, and not their names: a link, or other capitals on Windows and macOS, lead to the same file.
import { createHash } from 'node:crypto';
import { basename } from 'node:path';
import { messageOf, refuse } from '../common/problem';
import { quoted } from '../common/words';
import { parse } from '../language/parse';
import { partsOf } from '../language/tree';
import type { Fingerprint } from '../report/report';

/** A file system: the disk, or one of the editor's virtual ones. */
export interface FileSystem {
  /** Of an ordinary file. All the paths that lead to one file give one `identity`. */
  about(path: string): Promise<{ readonly identity: string; readonly bytes: number } | undefined>;
  /** The path that a spec at `path` means by `name`. Nothing for one that a spec may not reach. */
  beside(path: string, name: string): string | undefined;
  /** The names in the folder of `path`. */
  neighbours(path: string): Promise<string[]>;
  read(path: string): Promise<Uint8Array>;
  readSpec(path: string): Promise<string>;
  write(path: string, content: Uint8Array): Promise<void>;
}

/** What a new file is made from. */
export interface Origin {
  /** The spec or result, from whose folder the names in `spec` start. Absent if it is in another file system. */
  readonly path?: string;
  /** The text that was, or will be, run. */
  readonly spec?: string;
  /** They find the data of a result that was saved or moved away from its spec. */
  readonly data?: readonly Fingerprint[];
}

const isSpec = (path: string): boolean => /\.mspec$/i.test(path);

/** Any text in a block may name a file, and which do is known only to the kinds, which are slow to load. */
function textsIn(spec: string): Set<string> {
  const texts = parse(spec).tree.blocks.flatMap(({ label, settings }) => [
    ...(label ? [label.text] : []),
    ...settings
      .flatMap(({ value }) => (value ? partsOf(value) : []))
      .flatMap((part) => (part.kind === 'text' ? [part.value] : [])),
  ]);
  return new Set(texts);
}

/** With their text. */
async function specsBeside(paths: readonly string[], fileSystem: FileSystem): Promise<Map<string, string>> {
  const specs = new Map<string, string>();
  for (const path of paths) {
    for (const name of (await fileSystem.neighbours(path)).filter(isSpec)) {
      const spec = fileSystem.beside(path, name);
      if (spec !== undefined && !specs.has(spec)) specs.set(spec, await fileSystem.readSpec(spec).catch(() => ''));
    }
  }
  return specs;
}

/** Why the file at `path` must stay as it is, if it must. */
export async function objectionTo(fileSystem: FileSystem, path: string, origin: Origin): Promise<string | undefined> {
  const target = await fileSystem.about(path);
  if (!target) return undefined;
  const isTarget = async (other?: string): Promise<boolean> =>
    other !== undefined && (await fileSystem.about(other))?.identity === target.identity;
  const names = async (home: string, spec: string): Promise<boolean> =>
    (await Promise.all([...textsIn(spec)].map((text) => isTarget(fileSystem.beside(home, text))))).includes(true);

  if (isSpec(path)) return 'it would replace a spec';
  const { path: home, spec = '', data = [] } = origin;
  if (home !== undefined && ((await isTarget(home)) || (await names(home, spec))))
    return isSpec(home) ? 'it would replace the spec or its data' : 'it would replace this result or its data';
  // A result that another spec reads is meant to be renewed.
  const renewable = /\.mfit$/i.test(path);
  for (const [other, text] of await specsBeside(home === undefined ? [path] : [path, home], fileSystem)) {
    if (await isTarget(other)) return 'it would replace a spec';
    if (!renewable && (await names(other, text))) return `it would replace the data of ${quoted(basename(other))}`;
  }
  const alike = data.filter(({ bytes }) => bytes === target.bytes);
  if (alike.length === 0) return undefined;
  const digest = createHash('sha256')
    .update(await fileSystem.read(path))
    .digest('hex');
  return alike.some(({ sha256 }) => sha256 === digest) ? 'it would replace the data of this result' : undefined;
}

/** Refuses, with the reason, where the file must not or cannot be written. */
export async function writeGuarded(
  fileSystem: FileSystem,
  path: string,
  content: Uint8Array,
  origin: Origin,
): Promise<void> {
  const cannot = (reason: string): never => refuse('cannot-save', `${quoted(path)} cannot be written: ${reason}.`);
  const failed = (thrown: unknown): never =>
    cannot(
      (thrown as NodeJS.ErrnoException).code === 'ENOENT'
        ? 'its folder does not exist. Choose another place'
        : `${messageOf(thrown)}. Close it if it is open, or choose another place`,
    );
  const objection = await objectionTo(fileSystem, path, origin).catch(failed);
  if (objection) cannot(`${objection}. Choose another name`);
  await fileSystem.write(path, content).catch(failed);
}
