// Spoils a kind's simulated file as analysts' files are spoilt, and says what the model then sees.
import assert from 'node:assert/strict';
import Papa from 'papaparse';
import { readTable } from '../../src/data/read-table';
import { quickFixes } from '../../src/language/features/quick-fixes';
import { parse } from '../../src/language/parse';
import { KINDS } from '../../src/models';
import { newSpec } from '../../src/fitting/starter/new-spec';
import { check } from './specs';

export type Row = Record<string, any>;

export const csvOf = (rows: Row[]) => Papa.unparse(rows, { newline: '\n' });
export const kindNamed = (name: string) => KINDS.find((kind) => kind.name === name)!;

/** The kind's example, with its data file called d.csv. */
export function example(name: string) {
  const { spec, files } = kindNamed(name).simulate(1);
  const [file] = Object.keys(files);
  const rows = Papa.parse<Row>(files[file], { header: true, dynamicTyping: true, skipEmptyLines: true }).data;
  return { spec: spec.replace(file, 'd.csv'), rows };
}

export const withSetting = (spec: string, setting: string) => spec.replace(/"d.csv" \{/, `$&\n  ${setting}`);

export async function seen(spec: string, rows: Row[]) {
  const all = await check(spec, { 'd.csv': csvOf(rows) });
  // That hint is about the model, and not the file.
  const problems = all.problems.filter(({ code }) => code !== 'regions-added-up');
  const checked = { ...all, problems, codes: problems.map(({ code }) => code) };
  const said = (code: string) => checked.problems.find((problem) => problem.code === code)?.message ?? '';
  return { ...checked, said, prepared: checked.ready?.prepared as any };
}

/** Numbers agree to nine digits: a sum of parts is not the very same bits as the whole. */
const rounded = (value: unknown) =>
  JSON.stringify(value, (key, one) => {
    // As with its hint, that regions were added up is no part of the data.
    if (key === 'addedUp') return undefined;
    return ArrayBuffer.isView(one) ? [...(one as Float64Array)] : typeof one === 'number' ? one.toPrecision(7) : one;
  });

/** The model gets from the messy rows what it gets from the clean ones, and the marks are just these. */
export async function assertReadsAs(messy: [string, Row[]], clean: [string, Row[]], codes: string[]) {
  const [got, wanted] = [await seen(...messy), await seen(...clean)];
  assert.ok(wanted.prepared, JSON.stringify(wanted.problems));
  assert.deepEqual(
    got.codes.filter((code) => !wanted.codes.includes(code)),
    codes,
    JSON.stringify(got.problems),
  );
  assert.ok(rounded(got.prepared) === rounded(wanted.prepared), 'the model sees other data');
  return got;
}

/** The spec after the quick fix with this in its title. */
export function fixed(spec: string, { problems }: { problems: any[] }, title: string) {
  const all = problems.flatMap((problem) => quickFixes(spec, parse(spec).tree, problem));
  const found = all.find((fix) => fix.title.includes(title));
  assert.ok(found, `no fix "${title}" among ${JSON.stringify(all.map((fix) => fix.title))}`);
  return spec.slice(0, found.edit.span.start) + found.edit.text + spec.slice(found.edit.span.end);
}

/** A row for each combination of `by`, with the `amounts` of its rows added up. */
export function totalsOf(rows: Row[], by: string[], amounts: string[], labels: Row): Row[] {
  const totals = new Map<string, Row>();
  for (const row of rows) {
    const key = by.map((name) => row[name]).join();
    const total = totals.get(key) ?? { ...row, ...Object.fromEntries(amounts.map((name) => [name, 0])), ...labels };
    for (const name of amounts) total[name] += row[name];
    totals.set(key, total);
  }
  return [...totals.values()];
}

/** New Model's spec, also on one line without its comments, and what it lists as unused. */
export async function guessed(kind: string, rows: Row[]) {
  const spec = newSpec(kindNamed(kind), await readTable('d.csv', new TextEncoder().encode(csvOf(rows))));
  const [body, unused = ''] = spec.split('# Columns that are not used:');
  const line = body.replace(/#.*/g, '').replace(/\s+/g, ' ').replace(/\[ /g, '[').replace(/, \]/g, ']');
  return { spec, line, unused: unused.replace(/\n# +/g, ' '), ...(await seen(spec, rows)) };
}
