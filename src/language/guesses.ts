// `guess(a, b)` marks what New Model is not sure of. In a list of columns, a text such as "controls" is another key that the
// column may belong to.
import { error, type Fix, type Problem } from '../common/problem';
import { listed } from '../common/words';
import { addedItem, addedSetting, joinedEdits, removedItem, removedSetting, settingNamed } from './edit-settings';
import type { Edit } from './features/editing';
import type { Block, Expr, ExprOf, Setting, Tree } from './tree';
import { writeExpr } from './write';

export const UNSETTLED = 'unsettled-guess';

interface Guess {
  readonly block: Block;
  readonly setting: Setting;
  readonly call: ExprOf<'call'>;
}

const isGuess = (expr: Expr): expr is ExprOf<'call'> =>
  expr.kind === 'call' && expr.name.text === 'guess' && expr.args.length > 0;

const accepted = ({ call }: Guess): Edit => ({ span: call.span, text: writeExpr(call.args[0]) });

function problemOf(text: string, { block, setting, call }: Guess, acceptAll: readonly Fix[]): Problem {
  const [best] = call.args;
  const [key, name] = [setting.key.text, writeExpr(best)];
  const places = best.kind === 'text' ? [] : call.args.filter((arg) => arg.kind === 'text').map(({ value }) => value);
  const values = call.args.filter((arg) => best.kind === 'text' || arg.kind !== 'text').map(writeExpr);
  const fixes: Fix[] = values.map((value) => ({
    title: values.length > 1 ? `Use ${value}` : `Keep ${value} in ${key}`,
    change: { span: call.span, text: value },
  }));
  const removal = setting.value === call ? removedSetting(text, setting) : removedItem(text, call.span);
  for (const place of places) {
    const additions = place.split(/, */).map((other) => {
      const list = settingNamed(block, other)?.value;
      return list ? addedItem(text, list, name) : addedSetting(text, block, `${other} = [${name}]`);
    });
    fixes.push({
      title: `Move ${name} to ${place.replace(/, */, ' and ')}`,
      change: joinedEdits(text, [removal, ...additions]),
    });
  }
  if (values.length === 1) fixes.push({ title: `Leave ${name} out`, change: removal });
  const elsewhere =
    places.length > 0 ? `move it to ${places.map((place) => place.replace(/, */, ' and ')).join(', or to ')}; or ` : '';
  const advice =
    values.length > 1
      ? `New Model is not sure of ${key}, and the answer depends on it. In place of guess(…), write ${listed(values, { last: 'or' })}.`
      : `New Model is not sure that ${name} belongs in ${key}, and the answer depends on it. In place of guess(…), write ${name} to keep it; or ${elsewhere}remove it.`;
  return error(UNSETTLED, advice, { span: call.span, fixes: [...fixes, ...acceptAll] });
}

/** The tree with each guess taken as right, and a problem for each. */
export function withoutGuesses(text: string, tree: Tree): { tree: Tree; problems: Problem[] } {
  const guesses: Guess[] = [];
  const blocks = tree.blocks.map((block) => {
    const settings = block.settings.map((setting) => {
      const { value } = setting;
      const items = value?.kind === 'list' ? value.items : value ? [value] : [];
      const calls = items.filter(isGuess);
      if (!value || calls.length === 0) return setting;
      guesses.push(...calls.map((call) => ({ block, setting, call })));
      const settled = items.map((item) => (isGuess(item) ? item.args[0] : item));
      return { ...setting, value: value.kind === 'list' ? { ...value, items: settled } : settled[0] };
    });
    return settings.every((setting, i) => setting === block.settings[i]) ? block : { ...block, settings };
  });
  if (guesses.length === 0) return { tree, problems: [] };
  const acceptAll =
    guesses.length > 1 ? [{ title: 'Accept all the guesses', change: joinedEdits(text, guesses.map(accepted)) }] : [];
  return { tree: { ...tree, blocks }, problems: guesses.map((guess) => problemOf(text, guess, acceptAll)) };
}
