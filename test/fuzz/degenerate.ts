// Each kind's simulated data, spoilt in one way at a time, and what must hold of whatever comes of them.
import assert from 'node:assert/strict';
import Papa from 'papaparse';
import { Refusal } from '../../src/common/problem';
import type { ModelKind } from '../../src/fitting/kind';
import { Random } from '../../src/numerics/random';
import { recordsOf } from '../../src/report/table';
import { check, fit } from '../support/specs';

type Rows = string[][];

export interface Case {
  readonly name: string;
  readonly spec: string;
  readonly files: Record<string, string>;
}

/** Settings that keep a fit short. They change how long it samples or searches, and not what it is given. */
const BRIEF: Record<string, string> = {
  network: 'bootstrap = 5; holdout = 2',
  cannibalization: 'chains = 1; draws = 20; placebos = 1; benchmarks = false',
  choice: 'chains = 1; draws = 20',
  advertising: 'chains = 1; draws = 20; sensitivity = false',
  demand: 'starts = 1; iterations = 10; draws = 20; buildInstruments = "differentiation"',
  launch: 'noveltyPeriods = 0; advertisingError = 0.05',
};

/** A launch with little left to estimate still reads and filters its data. */
function brief({ name }: ModelKind, spec: string) {
  const rest = `${spec.replace(/^estimate \{[^}]*\}/m, '')}\nestimate { ${BRIEF[name] ?? ''} }\n`;
  if (name !== 'launch') return rest;
  return `${rest}goodwill { effectiveness = 0.8; saturation = 4.6; elasticity = 2.8; carryover = 0.57; noise = 0.9 }\n`;
}

function spoilings(header: string[], rows: Rows, random: Random): [string, Rows][] {
  const all: [string, Rows][] = [
    ['one row', rows.slice(0, 1)],
    ['three rows', rows.slice(0, 3)],
    ['a tenth of the rows', rows.filter(() => random.uniform() < 0.1)],
  ];
  header.forEach((name, column) => {
    const values = [...new Set(rows.map((row) => row[column]))];
    const mapped = (cell: (text: string, row: number) => string | number) =>
      rows.map((row, at) => row.with(column, String(cell(row[column], at))));
    const odd = random.integer(rows.length);
    for (const count of [1, 2, 5].filter((count) => count < values.length))
      all.push([`${count} of ${name}`, rows.filter((row) => values.slice(-count).includes(row[column]))]);
    all.push([`${name} constant`, mapped(() => values[0])], [`${name} blank`, mapped(() => '')]);
    all.push([`${name} half blank`, mapped((text) => (random.uniform() < 0.5 ? '' : text))]);
    if (!values.every((value) => Number.isFinite(Number(value)))) return;
    for (const factor of [0, -1, 1e12, 1e-12, 1e300, 1e-300])
      all.push([`${name} times ${factor}`, mapped((text) => factor * Number(text))]);
    all.push([`${name} zero but once`, mapped((_, row) => Number(row === odd))]);
    all.push([`${name} once huge`, mapped((text, row) => (row === odd ? 1e15 : text))]);
  });
  return all;
}

export function casesOf(kind: ModelKind, seed: number): Case[] {
  const { spec, files } = kind.simulate(seed);
  return Object.entries(files).flatMap(([file, text]) => {
    const [header, ...rows] = Papa.parse<string[]>(text.trim()).data;
    return spoilings(header, rows, new Random(seed, file)).map(([name, spoilt]) => ({
      name: `${file}: ${name}`,
      spec: brief(kind, spec),
      files: { ...files, [file]: Papa.unparse([header, ...spoilt]) },
    }));
  });
}

const NOT_A_NUMBER = /\b(NaN|Infinity|undefined|null)\b|\[object|(?<!as |is |are )\bunknown\b/;

/** Whether the case can be fitted. If not, its errors have a place. */
export async function checkCase({ spec, files }: Case) {
  const { problems, ready } = await check(spec, files);
  for (const { message, span, place } of problems) {
    assert.doesNotMatch(message, /\b(NaN|undefined)\b|\[object/);
    assert.ok(span ?? place, `no place: ${message}`);
  }
  return ready !== undefined;
}

/** A fit may still refuse. One that does not has numbers, or says why it has none. */
export async function fitCase({ spec, files }: Case) {
  const result = await fit(spec, files).catch((thrown) => {
    if (!(thrown instanceof Refusal)) throw thrown;
  });
  if (!result) return;
  const { findings, checks, warnings, summary, tables } = result;
  assert.ok(findings.length > 0, 'no findings');
  for (const text of [...findings, ...checks.map(({ text }) => text), ...warnings.map(({ message }) => message)])
    assert.doesNotMatch(text, NOT_A_NUMBER);
  const absent = [
    ...Object.keys(summary).filter((name) => Number.isNaN(summary[name])),
    ...tables.flatMap((table) =>
      !table.bulky && recordsOf(table).some(({ estimate }) => estimate === null) ? [table.name] : [],
    ),
  ];
  assert.ok(absent.length === 0 || warnings.length > 0, `no value in ${absent.join(', ')}, and no warning`);
}
