// `what-if`: the panel's What if tab, for any kind.
import { realpath } from 'node:fs/promises';
import { messageOf, refuse } from '../common/problem';
import { quoted } from '../common/words';
import { readSpecFile } from '../engine/read-named';
import { answerWhatIf, controlsOf } from '../fitting/what-if';
import { joinedEdits } from '../language/edit-settings';
import { meaningOf } from '../language/features/format';
import { mergeBlocks } from '../language/features/merge-blocks';
import { KINDS } from '../models';
import { asText, printable, printableLines } from '../report/as-text';
import type { Result } from '../report/report';
import { recordsOf } from '../report/table';
import { DISK } from '../tools/disk';
import { readResult } from './result-commands';
import { EXIT, say } from './terminal';
import { keysOf, valuesOf } from './what-if-settings';

interface WhatIfFlags {
  readonly json?: boolean;
  readonly write?: boolean;
  readonly group?: string;
}

/** There is no undo here, so a spec that was edited since its run is left alone. */
async function writeInto(resultPath: string, { about }: Result, blocks: string): Promise<void> {
  if (blocks === '') refuse('nothing-to-write', 'This what-if has no settings for a spec. Leave out --write.');
  const path = `${resultPath.replace(/\.mfit$/i, '')}.mspec`;
  if (!(await DISK.about(path)))
    refuse('missing-file', `There is no ${quoted(path)} to write into. Leave out --write, and copy the lines.`);
  const text = await readSpecFile(path);
  if (meaningOf(text) !== meaningOf(about.spec))
    refuse('out-of-date', `${quoted(path)} has changed since this result. Run it again first.`);
  const edits = mergeBlocks(text, blocks);
  if (edits.length === 0) return say(`${path} says that already.`);
  const { span, text: middle } = joinedEdits(text, edits);
  const content = new TextEncoder().encode(text.slice(0, span.start) + middle + text.slice(span.end));
  await DISK.write(await realpath(path), content).catch((thrown: unknown) =>
    refuse(
      'unwritable-file',
      `${quoted(path)} cannot be saved (${messageOf(thrown)}). Leave out --write, and copy the lines.`,
    ),
  );
  say(`Saved ${path}`);
}

export async function whatIf(
  path: string,
  settings: readonly string[],
  { json, write, group }: WhatIfFlags,
): Promise<number> {
  const result = await readResult(path, group);
  const controls = controlsOf(result, KINDS);
  if (controls.length === 0)
    refuse('no-what-if', 'This result has no what-if. If it was fitted by group, name one with --group.');
  const { findings, tables, spec } = answerWhatIf(result, KINDS, valuesOf(settings, controls));
  if (write) await writeInto(path, result, spec);
  if (json) {
    const records = Object.fromEntries(tables.map((table) => [table.name, recordsOf(table)]));
    process.stdout.write(`${JSON.stringify({ findings, tables: records, spec, controls }, null, 2)}\n`);
    return EXIT.ok;
  }
  const report = {
    findings,
    tables,
    checks: [],
    warnings: [],
    summary: {},
    sections: [],
    naming: result.report.naming,
  };
  const keys = keysOf(controls).map((line) => printable(`  ${line}`));
  const parts = [
    asText({ ...result, report }, { main: tables.at(0) }),
    ...(spec ? [`${printableLines(spec)}\n`] : []),
    `Keys:\n${keys.join('\n')}\n`,
  ];
  process.stdout.write(parts.join('\n'));
  return EXIT.ok;
}
