import { isElsewhere, isWithin, resolveBeside } from '../engine/disk-files';
import { resultPathOf } from '../engine/result-file';
import type { KindInfo } from '../language/features/editing';
import { filesNamed } from '../language/features/structure';
import { parse } from '../language/parse';
import type { SpecFile } from './data-work';

/** Far more than a real spec names. */
const MOST_FILES = 100;

/** The paths that what the editor says of a spec depends on: its result, and the files that it names and may read. */
export function dependenciesOf({ path, text, onlyInside }: SpecFile, kinds: readonly KindInfo[]): string[] {
  const named = filesNamed({ tree: parse(text).tree, kinds })
    .filter((file) => !isElsewhere(path, file.text) && !file.text.includes('\0'))
    .map((file) => resolveBeside(path, file.text))
    .filter((file) => onlyInside?.some((folder) => isWithin(folder, file)) ?? true);
  return [resultPathOf(path), ...named.slice(0, MOST_FILES)];
}
