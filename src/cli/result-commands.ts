// `show` and `table`.
import { refuse } from '../common/problem';
import { listed, quoted } from '../common/words';
import { decodeResult } from '../report/archive';
import { asCsv } from '../report/as-csv';
import { asJson } from '../report/as-json';
import { asText } from '../report/as-text';
import type { Result } from '../report/report';
import { EXIT, readArgument } from './terminal';

export function printResult(result: Result, json = false): void {
  process.stdout.write(json ? asJson(result) : asText(result));
}

async function readResult(path: string): Promise<Result> {
  if (/\.mspec$/i.test(path))
    refuse('not-a-result', 'This is a spec. Name its .mfit file, which "demandlab run" makes.');
  return decodeResult(await readArgument(path));
}

export async function show(path: string, { json }: { json?: boolean }): Promise<number> {
  printResult(await readResult(path), json);
  return EXIT.ok;
}

export async function table(path: string, name: string): Promise<number> {
  const { tables } = (await readResult(path)).report;
  const found = tables.find((one) => one.name === name);
  if (!found) {
    const names = listed(
      tables.map((one) => one.name),
      { most: Infinity, last: 'or' },
    );
    refuse('unknown-table', `This result has no table ${quoted(name)}. Use ${names}.`);
  }
  process.stdout.write(asCsv(found));
  return EXIT.ok;
}
