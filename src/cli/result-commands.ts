// `show`, `table`, `export` and `compare`.
import { once } from 'node:events';
import { basename, resolve } from 'node:path';
import { Refusal, refuse } from '../common/problem';
import { readResultFile } from '../engine/read-named';
import { csvPieces } from '../report/as-csv';
import { asJson } from '../report/as-json';
import { asText } from '../report/as-text';
import { compareResults, holdsGroups, type Side } from '../report/compare';
import { changedRows } from '../report/compare/changes';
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

/** A result that has no groups is read whole, so that one group can be set beside a run on it alone. */
async function readSide(path: string, other: string, group?: string): Promise<Side> {
  const whole = { ...(await readResult(path)), name: basename(path) === basename(other) ? path : basename(path) };
  return group !== undefined && holdsGroups(whole) ? { ...whole, ...(await readResult(path, group)) } : whole;
}

export async function compare(beforePath: string, afterPath: string, { json, group }: Flags): Promise<number> {
  const before = await readSide(beforePath, afterPath, group);
  try {
    const after = await readSide(afterPath, beforePath, group);
    if (group !== undefined && (before.about.group ?? after.about.group) === undefined)
      refuse('unknown-group', 'Neither result has groups: their specs had no by. Leave out --group.');
    const report = compareResults(before, after);
    const comparison = { about: { ...after.about, title: `What changed: ${after.about.title}` }, report };
    const main = changedRows(report);
    process.stdout.write(json ? asJson(comparison) : asText(comparison, { main }));
    return EXIT.ok;
  } catch (thrown) {
    if (!(thrown instanceof Refusal)) throw thrown;
    sayProblems([thrown.problem], afterPath);
    return EXIT.inputAtFault;
  }
}
