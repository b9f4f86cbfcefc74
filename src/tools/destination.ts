// Where a fit goes when no one can be asked.
import { access, constants, mkdtemp, rmdir, stat } from 'node:fs/promises';
import { homedir, tmpdir } from 'node:os';
import { basename, dirname, join, resolve } from 'node:path';
import { messageOf, refuse } from '../common/problem';
import { quoted } from '../common/words';
import { resolveBeside } from '../engine/disk-files';
import { resultPathOf, saveResult } from '../engine/result-file';
import { parse } from '../language/parse';
import { replaceResult } from './previous-result';

/** Found out before the fit, not after it. */
export async function checkDestination(out: string, specPath: string, text: string): Promise<void> {
  const inputs = parse(text).tree.blocks.flatMap(({ label }) => (label ? [resolveBeside(specPath, label.text)] : []));
  const cannot = (reason: string): never =>
    refuse('cannot-save', `The result cannot be saved as ${quoted(out)}: ${reason}. Choose another place with --out.`);
  if ([specPath, ...inputs].includes(resolve(out))) cannot('that would replace the spec or its data');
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
      await saveResult(join(folder, name), archive);
      return `It is kept as ${join(folder, name)}: move it somewhere safe.`;
    } catch {
      if (folder) await rmdir(folder).catch(() => undefined);
    }
  }
  return 'Free some space, or choose another place with --out, and run it again.';
}

/** Gives nothing if the fit was saved, and otherwise what went wrong and what became of it. */
export async function saveFit(out: string, specPath: string, archive: Uint8Array): Promise<string | undefined> {
  try {
    // Whoever names the file decides what is kept.
    await (resolve(out) === resultPathOf(specPath) ? replaceResult : saveResult)(out, archive);
    return undefined;
  } catch (thrown) {
    return `The result could not be saved as ${out} (${messageOf(thrown)}). ${await keepElsewhere(basename(out), archive)}`;
  }
}
