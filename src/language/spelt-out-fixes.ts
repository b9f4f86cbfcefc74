// Whatever setting a message tells the user to add, change or remove is also a quick fix, in the block that takes it.
import { attempt, type Fix, type Problem } from '../common/problem';
import { addedSetting, removedSetting, settingNamed } from './edit-settings';
import { parse } from './parse';
import { keyNamed, type Schema } from './schema';
import { covers, type Block, type Tree } from './tree';
import { readValue } from './value-types';
import { writeExpr } from './write';

const VALUE = String.raw`"(?:[^"\\]|\\.)*"|true|false|-?\d+(?:\.\d+)?(?:\.\.-?\d+(?:\.\d+)?)?|\[[^\]…]*\]`;
const SETTING = new RegExp(
  String.raw`(?<![\w"])([a-z]\w*) = ((?:${VALUE})(?: or "[\w-]+")?)(?= [^=*/+<>-]|[.,;:]|$)`,
  'g',
);
const REMOVAL = /\b[Rr]emove ([a-z]\w*)(?: or ([a-z]\w*))?/g;
/** These are marked where a column is used, and settled where its file is named. */
const OF_A_FILE = ['dates', 'decimal', 'encoding', 'header'];

interface Spec {
  readonly text: string;
  readonly tree: Tree;
  readonly schema: Schema;
}

/** The block that holds the problem if it takes the key, or else the one that does. Only its name if the spec lacks it. */
function homeOf({ tree, schema }: Spec, { span, place }: Problem, key: string): Block | string | undefined {
  const takes = (name: string): boolean => Object.hasOwn(schema, name) && keyNamed(schema[name], key) !== undefined;
  const blocks = tree.blocks.filter(({ name }) => takes(name.text));
  const holder = blocks.find((block) => span && covers(block.span, span.start + 1));
  const file = blocks.find(({ label }) => place && label?.text === place.file);
  const single = (name: string): boolean => schema[name].occurs !== 'many';
  return (
    (OF_A_FILE.includes(key) ? (file ?? holder) : (holder ?? file)) ??
    blocks.find(({ name }) => single(name.text)) ??
    Object.keys(schema).find((name) => takes(name) && single(name) && !schema[name].label)
  );
}

/** Undefined if the spec says so already. A second `where` joins the first. */
function changeFor(spec: Spec, problem: Problem, setting: string): Fix['change'] | undefined {
  const [, key, value] = /^(\w+) *= (.*)$/s.exec(setting) ?? [];
  const home = key ? homeOf(spec, problem, key) : undefined;
  if (home === undefined) return { setting };
  if (typeof home === 'string') return { block: `${home} {\n  ${setting}\n}` };
  const old = settingNamed(home, key)?.value;
  if (!old) {
    const holds = problem.span && covers(home.span, problem.span.start + 1);
    return holds ? { setting } : addedSetting(spec.text, home, setting);
  }
  if (writeExpr(old) === value) return undefined;
  const both = old.kind === 'binary' && old.operator === 'or' ? `(${writeExpr(old)})` : writeExpr(old);
  return { span: old.span, text: key === 'where' ? `${both} and ${value}` : value };
}

function isValid(spec: Spec, problem: Problem, key: string, value: string): boolean {
  const home = homeOf(spec, problem, key);
  const type = home && keyNamed(spec.schema[typeof home === 'string' ? home : home.name.text], key)?.key.type;
  const expr = parse(`block { ${key} = ${value} }`).tree.blocks.at(0)?.settings.at(0)?.value;
  return Boolean(type && expr && attempt([], () => readValue(type, expr, key)) !== undefined);
}

function speltOut(spec: Spec, problem: Problem): Fix[] {
  const settings = [...problem.message.matchAll(SETTING)]
    .flatMap(([, key, values]) => values.split(/ or (?="[\w-]+"$)/).map((value) => [key, value]))
    .filter(([key, value]) => isValid(spec, problem, key, value))
    .map(([key, value]) => `${key} = ${value}`);
  const removals = [...problem.message.matchAll(REMOVAL)].flatMap(([, ...keys]) =>
    keys.flatMap((key: string | undefined) => {
      const home = key && homeOf(spec, problem, key);
      const setting = key && typeof home === 'object' && settingNamed(home, key);
      return setting ? [{ title: `Remove ${key}`, change: removedSetting(spec.text, setting) }] : [];
    }),
  );
  const offered = (setting: string): boolean => problem.fixes?.some(({ title }) => title.includes(setting)) ?? false;
  const added = [...new Set(settings)].filter((setting) => !offered(setting));
  return [...added.map((setting) => ({ title: `Set ${setting}`, change: { setting } })), ...removals];
}

export function withFixes(problem: Problem, text: string, tree: Tree, schema: Schema): Problem {
  const spec = { text, tree, schema };
  const fixes = [...(problem.fixes ?? []), ...speltOut(spec, problem)].flatMap((fix) => {
    const change = 'setting' in fix.change ? changeFor(spec, problem, fix.change.setting) : fix.change;
    return change ? [{ ...fix, change }] : [];
  });
  return fixes.length > 0 || problem.fixes ? { ...problem, fixes } : problem;
}
