// `show`, `table`, `export` and `compare`.
import { basename, resolve } from 'node:path';
import { Refusal, refuse } from '../common/problem';
import { decodeResult } from '../report/archive';
import { asCsv } from '../report/as-csv';
import { asJson } from '../report/as-json';
import { asText } from '../report/as-text';
import { compareResults } from '../report/compare';
import type { Result } from '../report/report';
import { exportResult, tableNamed } from '../tools/export-file';
import { EXIT, readArgument, say, sayProblems } from './terminal';

interface Flags {
  readonly json?: boolean;
}

export function printResult(result: Result, json = false): void {
  process.stdout.write(json ? asJson(result) : asText(result));
}

async function readResult(path: string): Promise<Result> {
  if (/\.mspec$/i.test(path))
    refuse('not-a-result', 'This is a spec. Name its .mfit file, which "demandlab run" makes.');
  return decodeResult(await readArgument(path));
}

export async function show(path: string, { json }: Flags): Promise<number> {
  printResult(await readResult(path), json);
  return EXIT.ok;
}

export async function table(path: string, name: string): Promise<number> {
  process.stdout.write(asCsv(tableNamed(await readResult(path), name)));
  return EXIT.ok;
}

export async function exportTo(path: string, file: string): Promise<number> {
  await exportResult(await readResult(path), resolve(path), file);
  say(`Saved ${file}`);
  return EXIT.ok;
}

export async function compare(beforePath: string, afterPath: string, { json }: Flags): Promise<number> {
  const before = { ...(await readResult(beforePath)), name: basename(beforePath) };
  try {
    const after = { ...(await readResult(afterPath)), name: basename(afterPath) };
    const report = compareResults(before, after);
    // The terminal prints the table of the main figure, and the list of changes reads better there.
    const main = report.main && { ...report.main, table: 'changes' };
    printResult(
      { ...after, about: { ...after.about, title: `What changed: ${after.about.title}` }, report: { ...report, main } },
      json,
    );
    return EXIT.ok;
  } catch (thrown) {
    if (!(thrown instanceof Refusal)) throw thrown;
    sayProblems([thrown.problem], afterPath);
    return EXIT.inputAtFault;
  }
}
