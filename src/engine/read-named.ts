// Reads a spec or a result that the user named.
import { readFile, stat } from 'node:fs/promises';
import { describeBytes, LIMITS } from '../common/limits';
import { messageOf, refuse } from '../common/problem';
import { textOf } from '../data/decode-text';
import { refuseDoubtfulSpec } from '../data/doubtful-text';
import { decodeResult } from '../report/archive';
import type { Result } from '../report/report';

function explain(thrown: unknown): never {
  if ((thrown as NodeJS.ErrnoException).code === 'ENOENT')
    return refuse('missing-file', 'There is no such file. Check its path.');
  return refuse('unreadable-file', `It cannot be opened (${messageOf(thrown)}). Check its path.`);
}

async function read(path: string, what: string, most: number): Promise<Uint8Array> {
  const about = await stat(path).catch(explain);
  if (!about.isFile()) refuse('unreadable-file', `It is not a file. Name the ${what} itself.`);
  if (about.size > most)
    refuse('too-large', `It is past the limit of ${describeBytes(most)} for a ${what}. Check that it is one.`);
  return readFile(path).catch(explain);
}

export async function readSpecFile(path: string): Promise<string> {
  const text = await textOf(await read(path, 'spec', LIMITS.specBytes));
  await refuseDoubtfulSpec(text);
  return text.whole();
}

export async function readResultFile(path: string, group?: string): Promise<Result> {
  return decodeResult(await read(path, 'result', LIMITS.resultBytes), group);
}
