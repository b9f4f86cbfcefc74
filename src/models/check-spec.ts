// All that can be known before a fit. The editor and a run both come through here.
import { blaming, hasErrors, problemOf, type Problem } from '../common/problem';
import type { DataTable } from '../data/table';
import { checkColumns } from '../language/check-columns';
import { Frame } from '../language/frame';
import { loadTables, wholeTable, type Files } from '../language/load-tables';
import { shapeRows } from '../language/shape-rows';
import { decodeResult } from '../report/archive';
import type { ModelKind, PrepareContext } from './kind';
import type { Spec } from './read-spec';

export interface Ready {
  readonly kind: ModelKind;
  readonly title: string;
  readonly seed: number;
  readonly prepared: unknown;
}

export interface Checked {
  /** In the order of the spec. */
  readonly problems: readonly Problem[];
  /** By the settings of the block that names each. */
  readonly tables: ReadonlyMap<object, DataTable>;
  /** Absent if there are errors. */
  readonly ready?: Ready;
}

function tidied(problems: readonly Problem[]): Problem[] {
  const distinct = new Map(problems.map((problem) => [`${problem.span?.start} ${problem.message}`, problem]));
  return [...distinct.values()].sort((a, b) => (a.span?.start ?? 0) - (b.span?.start ?? 0));
}

function contextFor(tables: Checked['tables'], files: Files, problems: Problem[]): PrepareContext {
  return {
    frame(block, layout) {
      const table = tables.get(block);
      if (!table) throw new Error(`The ${block.name} block has no table.`);
      const { values } = block;
      const all = wholeTable(table, values.dates, problems);
      return new Frame(
        blaming(block.span, () => shapeRows(all, layout, values, block.spanOf('frequency'))),
        values.aggregate,
      );
    },
    async result(path) {
      const bytes = await files.bytes(path);
      return blaming(path.span, () => decodeResult(bytes));
    },
    report: (problem) => problems.push(problem),
  };
}

export async function checkSpec({ tree, model, problems: found }: Spec, files: Files): Promise<Checked> {
  const problems = [...found];
  if (!model) return { problems: tidied(problems), tables: new Map() };
  const { kind, settings, blocks } = model;
  const tables = await loadTables(blocks, files, problems);
  problems.push(...checkColumns(blocks, tables));
  if (hasErrors(problems)) return { problems: tidied(problems), tables };

  let prepared: unknown;
  try {
    prepared = await kind.prepare(settings, contextFor(tables, files, problems));
  } catch (thrown) {
    problems.push({ span: tree.header?.span, ...problemOf(thrown) });
  }
  const seed = blocks.find((block) => block.settings.name === 'estimate')?.settings.values.seed;
  const ready = {
    kind,
    title: tree.header?.title?.text || kind.question,
    seed: typeof seed === 'number' ? seed : 1,
    prepared,
  };
  return { problems: tidied(problems), tables, ready: hasErrors(problems) ? undefined : ready };
}
