// Checks and fits specs on this thread, by the same steps as a run.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { refuse } from '../../src/common/problem';
import { readTable } from '../../src/data/read-table';
import { DiskFiles } from '../../src/engine/disk-files';
import { describeProblem } from '../../src/language/describe-problem';
import type { Files } from '../../src/language/load-tables';
import { KINDS } from '../../src/models';
import { checkSpec } from '../../src/fitting/checking/check-spec';
import { fitModel, runTask } from '../../src/fitting/fit-model';
import { readSpec } from '../../src/fitting/checking/read-spec';
import { decodeResult, encodeResult } from '../../src/report/archive';
import { checkReferences } from '../../src/report/items';
import { recordsOf } from '../../src/report/table';

/** The files' contents by name, or the path of a spec whose files are on the disk. */
export type Source = Readonly<Record<string, string | Uint8Array>> | string;

export function filesOf(source: Source): Files {
  if (typeof source === 'string') return new DiskFiles(source);
  const bytes: Files['bytes'] = async ({ text, span }) => {
    const content = source[text] ?? refuse('missing-file', `There is no file "${text}".`, { span });
    return typeof content === 'string' ? new TextEncoder().encode(content) : content;
  };
  return { bytes, table: async (path, options) => readTable(path.text, await bytes(path), options) };
}

/** Each problem also has the text that it `marks`. */
export async function check(text: string, source: Source = {}, kinds = KINDS) {
  const checked = await checkSpec(readSpec(text, kinds), filesOf(source));
  const problems = checked.problems.map((one) => ({
    ...one,
    marks: one.span && text.slice(one.span.start, one.span.end),
  }));
  return { ...checked, problems, codes: problems.map(({ code }) => code) };
}

/** `table(name)` gives rows as the JSON output has them. Data are cloned wherever a thread would clone them. */
export async function fit(text: string, source: Source = {}, kinds = KINDS) {
  const { problems, ready } = await check(text, source, kinds);
  assert.ok(ready, problems.map((problem) => describeProblem(problem, 'spec', text)).join('\n'));
  let last: { original: unknown; clone: unknown } | undefined;
  const fitted = await fitModel(ready, problems, async ({ task, shared, inputs }, key) => {
    assert.ok(ready.kind.tasks.includes(task), `the kind does not list ${task.name}`);
    if (!last || last.original !== shared) last = { original: shared, clone: structuredClone(shared) };
    const { clone } = last;
    return inputs.map((input, index) => structuredClone(runTask(task, clone, structuredClone(input), key, index)));
  });
  checkReferences(fitted.report);
  const about = {
    formatVersion: 1,
    productVersion: '0',
    model: ready.kind.name,
    title: ready.title,
    seed: ready.seed,
    spec: text,
    data: [],
  };
  const archive = encodeResult({ about, ...fitted });
  const { report, state } = decodeResult(archive);
  function table(name: string): any[] {
    const found = report.tables.find((one) => one.name === name);
    assert.ok(found, `no table ${name}`);
    return recordsOf(found);
  }
  return { ...report, state, archive, table };
}

export const fitFile = (specPath: string) => fit(readFileSync(specPath, 'utf8'), specPath);
