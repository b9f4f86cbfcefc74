// Where a fit is saved from the command line or a program, which have no dialog to ask in.
import { access, constants, mkdtemp, rmdir, stat } from 'node:fs/promises';
import { homedir, tmpdir } from 'node:os';
import { basename, dirname, join, resolve } from 'node:path';
import { messageOf, refuse } from '../common/problem';
import { quoted } from '../common/words';
import { previousPathOf, resultPathOf } from '../engine/result-file';
import { DISK } from './disk';
import { objectionTo, writeGuarded } from './guard';
import { replaceResult } from './previous-result';

/** The spec that is run. */
export interface Source {
  readonly path: string;
  readonly spec: string;
}

/** The previous result is kept only at the default path, and not at one that the user chose. */
const keepsPrevious = (out: string, { path }: Source): boolean => resolve(out) === resultPathOf(path);

/** Refuses a path that would overwrite a spec or its data. Called before the fit, so that no work is wasted. */
export async function refuseLoss(out: string, source: Source, advice: string): Promise<void> {
  for (const path of keepsPrevious(out, source) ? [out, previousPathOf(out)] : [out]) {
    const objection = await objectionTo(DISK, path, source);
    if (objection) refuse('cannot-save', `A result cannot be saved as ${quoted(path)}: ${objection}. ${advice}`);
  }
}

export async function checkDestination(out: string, source: Source): Promise<void> {
  const advice = 'Choose another place with --out.';
  const cannot = (reason: string): never =>
    refuse('cannot-save', `The result cannot be saved as ${quoted(out)}: ${reason}. ${advice}`);
  await refuseLoss(out, source, advice);
  const existing = await stat(out).catch(() => undefined);
  if (existing && !existing.isFile()) cannot('that is not an ordinary file');
  await access(dirname(resolve(out)), constants.W_OK).catch(() =>
    cannot('its folder does not exist or cannot be written to'),
  );
}

/** Two places, since either may be on the disk that is full. */
async function keepElsewhere(name: string, archive: Uint8Array): Promise<string> {
  for (const place of [tmpdir, homedir]) {
    let folder: string | undefined;
    try {
      folder = await mkdtemp(join(place(), 'demandlab-'));
      await writeGuarded(DISK, join(folder, name), archive, {});
      return `It is kept as ${join(folder, name)}: move it somewhere safe.`;
    } catch {
      if (folder) await rmdir(folder).catch(() => undefined);
    }
  }
  return 'Free some space, or choose another place with --out, and run it again.';
}

/** Gives nothing if the fit was saved, and otherwise what went wrong and what became of it. */
export async function saveFit(out: string, source: Source, archive: Uint8Array): Promise<string | undefined> {
  try {
    await (keepsPrevious(out, source) ? replaceResult(out, archive, source) : writeGuarded(DISK, out, archive, source));
    return undefined;
  } catch (thrown) {
    return `The result could not be saved as ${out}. ${messageOf(thrown)} ${await keepElsewhere(basename(out), archive)}`;
  }
}
