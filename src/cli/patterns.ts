// The shells of Windows hand `specs/*.mspec` over as it was typed.
import { existsSync } from 'node:fs';
import { isAbsolute, normalize } from 'node:path';
import { naturalOrder } from '../common/natural-order';

async function matchesOf(argument: string): Promise<string[]> {
  if (!/[*?]/.test(argument) || existsSync(argument)) return [argument];
  const { escapePath, glob } = await import('tinyglobby');
  // Brackets are common in the names of folders, and mean nothing to those shells.
  const pattern = argument.replaceAll('\\', '/').replace(/[^*?]+/g, (plain) => escapePath(plain));
  const found = await glob(pattern, {
    absolute: isAbsolute(argument),
    caseSensitiveMatch: process.platform !== 'win32',
    expandDirectories: false,
  });
  return found.length > 0 ? found.map((path) => normalize(path)).sort(naturalOrder) : [argument];
}

/** A pattern that matches nothing is left as it is, and is then a file that does not exist. */
export async function expanded(paths: readonly string[]): Promise<string[]> {
  return (await Promise.all(paths.map(matchesOf))).flat();
}
