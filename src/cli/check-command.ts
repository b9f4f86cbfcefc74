import { resolve } from 'node:path';
import { hasErrors } from '../common/problem';
import { DiskFiles } from '../engine/disk-files';
import { checkSpec } from '../fitting/checking/check-spec';
import { readSpec } from '../fitting/checking/read-spec';
import { KINDS } from '../models';
import { readSpecText } from './spec-commands';
import { EXIT, say, sayProblems } from './terminal';

export async function check(path: string): Promise<number> {
  const text = await readSpecText(path);
  const { problems } = await checkSpec(readSpec(text, KINDS), new DiskFiles(resolve(path)));
  sayProblems(problems, path, text);
  if (problems.length === 0) say(`${path} has no problems.`);
  return hasErrors(problems) ? EXIT.inputAtFault : EXIT.ok;
}
