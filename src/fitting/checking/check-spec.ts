// All that can be known before a fit. The editor and a run both come through here.
import { attempt, blaming, hasErrors, problemOf, refuse, type Problem } from '../../common/problem';
import { quoted } from '../../common/words';
import { stoppedIfGarbled } from '../../data/doubtful-text';
import type { DataTable } from '../../data/table';
import { checkColumns } from '../../language/check-columns';
import { UNSETTLED } from '../../language/guesses';
import { loadTables, wholeTable, type Files } from '../../language/load-tables';
import { openFrame } from '../../language/open-frame';
import { withFixes } from '../../language/spelt-out-fixes';
import { decodeResult, groupsOf } from '../../report/archive';
import type { Naming } from '../../report/naming';
import { gathered, inGroups } from '../groups/group-words';
import type { ModelKind, PrepareContext } from '../kind';
import { readNaming } from './read-naming';
import type { Spec } from './read-spec';
import { splitGroups, type Group, type Split } from '../groups/split-groups';
import { refuseUnsavable } from './unsavable';

export interface ReadyGroup extends Group {
  /** Its own, and those of the whole spec. A group with an error is not fitted. */
  readonly problems: readonly Problem[];
  readonly prepared: unknown;
}

export interface Ready {
  readonly kind: ModelKind;
  readonly title: string;
  readonly seed: number;
  readonly naming: Naming;
  /** With `by`, each group has its own instead. */
  readonly prepared: unknown;
  readonly grouping?: { readonly by: readonly string[]; readonly groups: readonly ReadyGroup[] };
}

export interface Checked {
  /** In the order of the spec. */
  readonly problems: readonly Problem[];
  /** By the settings of the block that names each. */
  readonly tables: ReadonlyMap<object, DataTable>;
  /** Absent if there are errors. */
  readonly ready?: Ready;
}

type GroupRows = Split['groups'][number];

/** More come only from a file that is no spec at all. */
const MOST_PROBLEMS = 500;

function tidied(problems: readonly Problem[]): Problem[] {
  const distinct = new Map(problems.map((problem) => [`${problem.span?.start} ${problem.message}`, problem]));
  const errorsFirst = [...distinct.values()].sort((a, b) => Number(hasErrors([b])) - Number(hasErrors([a])));
  return errorsFirst.slice(0, MOST_PROBLEMS).sort((a, b) => (a.span?.start ?? 0) - (b.span?.start ?? 0));
}

function contextFor(tables: Checked['tables'], files: Files, problems: Problem[], part?: GroupRows): PrepareContext {
  return {
    group: part?.name,
    frame(block, layout) {
      const table = tables.get(block);
      if (!table) throw new Error(`The ${block.name} block has no table.`);
      const { values } = block;
      const rows = part?.rowsOf.get(block);
      if (rows?.length === 0) {
        const message = `${quoted(table.file)} has no rows for this group. Add them, or leave the group out with where.`;
        refuse('no-rows', message, { span: block.spanOf('by') });
      }
      const all = rows
        ? { table, rows, dates: values.dates, warn: (problem: Problem) => problems.push(problem) }
        : wholeTable(table, values.dates, problems);
      // A group's rows have passed `where`, which may name values that only other groups have.
      const shaping = rows ? { ...values, where: undefined } : values;
      return blaming(block.span, () => openFrame(all, layout, shaping, block.spanOf('frequency')));
    },
    async result(path) {
      const bytes = await files.bytes(path);
      return blaming(path.span, () => {
        if (groupsOf(bytes).length === 0) return decodeResult(bytes);
        if (part) return decodeResult(bytes, part.name);
        const message = `${quoted(path.text)} holds a fit for each group. Give this spec the same by, or name a result of one group alone.`;
        return refuse('wrong-groups', message);
      });
    },
    report: (problem) => problems.push(problem),
  };
}

/** One problem for all the groups that share it. A group's error is a warning, as long as another can be fitted. */
function problemsOfGroups(groups: readonly Pick<ReadyGroup, 'name' | 'problems'>[]): Problem[] {
  const someFit = groups.some(({ problems }) => !hasErrors(problems));
  const remarks = groups.flatMap(({ name, problems }) => {
    const errors = problems.filter(({ severity }) => severity === 'error');
    return (errors.length > 0 ? errors : problems).map((problem) => ({ ...problem, group: name }));
  });
  return gathered(remarks, ({ severity, code, span }) => `${severity} ${code} ${span?.start}`).map((same) => {
    const { group: _, ...first } = same[0];
    const message = inGroups(same, groups.length);
    if (first.severity === 'warning' || !someFit) return { ...first, message };
    const fate = same.some(({ group }) => group !== same[0].group) ? 'These groups are' : 'This group is';
    return { ...first, severity: 'warning', code: 'group-failed', message: `${message} ${fate} left out.` };
  });
}

export async function checkSpec({ text, tree, model, problems: found }: Spec, files: Files): Promise<Checked> {
  if (!model) return { problems: tidied(found), tables: new Map() };
  // An open guess stops a run, but the data are checked as if it were right.
  const guesses = found.filter(({ code }) => code === UNSETTLED);
  const problems = found.filter(({ code }) => code !== UNSETTLED);
  const all = (): Problem[] =>
    tidied([...guesses, ...problems]).map((problem) => withFixes(problem, text, tree, model.kind.schema));
  const { kind, settings, blocks } = model;
  const tables = await loadTables(blocks, files, problems);
  problems.push(...checkColumns(blocks, tables));
  const split = hasErrors(problems) ? undefined : attempt(problems, () => splitGroups(blocks, tables, problems));
  if (hasErrors(problems)) return { problems: all(), tables };

  async function prepare(into: Problem[], part?: GroupRows): Promise<unknown> {
    try {
      const prepared = await kind.prepare(settings, contextFor(tables, files, into, part));
      if (!hasErrors(into)) refuseUnsavable(kind.footprint?.(prepared));
      return prepared;
    } catch (thrown) {
      into.push({ span: tree.header?.span, ...problemOf(thrown) });
      return undefined;
    }
  }

  async function prepareEach({ by, groups: parts }: Split): Promise<Ready['grouping']> {
    const groups: ReadyGroup[] = [];
    for (const part of parts) {
      const own: Problem[] = [];
      const { name, values, rows } = part;
      groups.push({ name, values, rows, prepared: await prepare(own, part), problems: own });
    }
    const whole = groups.map((group) => ({ ...group, problems: tidied([...problems, ...group.problems]) }));
    problems.push(...problemsOfGroups(groups));
    return { by, groups: whole };
  }

  const seed = blocks.find((block) => block.settings.name === 'estimate')?.settings.values.seed;
  const ready = {
    kind,
    title: tree.header?.title?.text || kind.question,
    seed: typeof seed === 'number' ? seed : 1,
    naming: readNaming(blocks, tables, problems),
    prepared: split ? undefined : await prepare(problems),
    grouping: split && (await prepareEach(split)),
  };
  const settled = stoppedIfGarbled(all());
  return { problems: settled, tables, ready: hasErrors(settled) ? undefined : ready };
}
