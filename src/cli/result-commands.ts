// `show`, `table`, `export` and `compare`.
import { once } from 'node:events';
import { basename, resolve } from 'node:path';
import { Refusal, refuse } from '../common/problem';
import { readResultFile } from '../engine/read-named';
import { csvPieces } from '../report/as-csv';
import { asJson } from '../report/as-json';
import { asText } from '../report/as-text';
import { compareResults } from '../report/compare';
import type { Result } from '../report/report';
import { exportResult, tableNamed } from '../tools/export-file';
import { EXIT, say, sayProblems } from './terminal';

interface Flags {
  readonly json?: boolean;
  readonly all?: boolean;
  readonly group?: string;
}

export const ALL_HELP = 'also print every note, every passed check and the text of each tab';

export function printResult(result: Result, { json, all }: Flags): void {
  process.stdout.write(json ? asJson(result) : asText(result, { all }));
}

export async function readResult(path: string, group?: string): Promise<Result> {
  if (/\.mspec$/i.test(path))
    refuse('not-a-result', 'This is a spec. Name its .mfit file, which "demandlab run" makes.');
  return readResultFile(path, group);
}

export async function show(path: string, flags: Flags): Promise<number> {
  printResult(await readResult(path, flags.group), flags);
  return EXIT.ok;
}

export async function table(path: string, name: string, { group }: Flags): Promise<number> {
  for (const piece of csvPieces(tableNamed(await readResult(path, group), name)))
    if (!process.stdout.write(piece)) await once(process.stdout, 'drain');
  return EXIT.ok;
}

export async function exportTo(path: string, file: string, { group }: Flags): Promise<number> {
  await exportResult(await readResult(path, group), resolve(path), file);
  say(`Saved ${file}`);
  return EXIT.ok;
}

export async function compare(beforePath: string, afterPath: string, { json, group }: Flags): Promise<number> {
  const before = { ...(await readResult(beforePath, group)), name: basename(beforePath) };
  try {
    const after = { ...(await readResult(afterPath, group)), name: basename(afterPath) };
    const report = compareResults(before, after);
    // The terminal prints the table of the main figure, and the list of changes reads better there.
    const main = report.main && { ...report.main, table: 'changes' };
    printResult(
      { ...after, about: { ...after.about, title: `What changed: ${after.about.title}` }, report: { ...report, main } },
      { json },
    );
    return EXIT.ok;
  } catch (thrown) {
    if (!(thrown instanceof Refusal)) throw thrown;
    sayProblems([thrown.problem], afterPath);
    return EXIT.inputAtFault;
  }
}
