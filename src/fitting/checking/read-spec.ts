// The checks that need no data.
import { error, type Problem } from '../../common/problem';
import { listed, quoted } from '../../common/words';
import { withoutGuesses } from '../../language/guesses';
import { misspelt } from '../../language/misspelt';
import { parse } from '../../language/parse';
import { readSettings, type ReadSettings } from '../../language/read-settings';
import type { Tree } from '../../language/tree';
import type { ModelKind } from '../kind';

export interface Spec {
  readonly text: string;
  readonly tree: Tree;
  readonly problems: Problem[];
  /** Absent if the model line does not name a kind. */
  readonly model?: Pick<ReadSettings, 'settings' | 'blocks'> & { readonly kind: ModelKind };
}

export function readSpec(text: string, kinds: readonly ModelKind[]): Spec {
  const { tree, problems } = parse(text);
  const names = kinds.map(({ name }) => name);
  const typed = tree.header?.kind;
  const kind = kinds.find(({ name }) => name === typed?.text);
  if (kind) {
    const guesses = withoutGuesses(text, tree);
    const { settings, blocks, problems: more } = readSettings(guesses.tree, kind.schema);
    // What seems absent may only be hidden by a syntax error.
    const shown = problems.length > 0 ? more.filter(({ code }) => !code.startsWith('missing-')) : more;
    return { text, tree, problems: [...problems, ...shown, ...guesses.problems], model: { kind, settings, blocks } };
  }
  if (typed) problems.push(misspelt('unknown-kind', `There is no kind of model ${quoted(typed.text)}.`, typed, names));
  if (!tree.header && problems[0]?.code !== 'too-large') {
    const span = { start: 0, end: 0 };
    const fixes = names.map((name) => ({
      title: `Add model ${name}`,
      change: { span, text: `model ${name} "My model"\n\n` },
    }));
    const message = `A spec starts with model KIND "Title", where the kind is ${listed(names, { last: 'or' })}.`;
    problems.push(error('missing-model', message, { span, fixes }));
  }
  return { text, tree, problems };
}
