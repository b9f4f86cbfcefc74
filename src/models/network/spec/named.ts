// With `by`, one spec serves groups that need not all have every category that it names.
import { warning } from '../../../common/problem';
import { listed, quoted } from '../../../common/words';
import { columnsNamed } from '../../../data/table';
import type { PrepareContext } from '../../../fitting/kind';
import { indexNamed } from '../../../language/frame';
import type { Word } from '../../../language/tree';

/** Those that this group lacks. Without groups there are none, as an unknown name is then an error. */
export function lackedBy({ group }: PrepareContext, categories: readonly string[], words: readonly Word[]): Word[] {
  const named = categories.map((name) => ({ name }));
  return group === undefined ? [] : words.filter(({ text }) => columnsNamed(named, text).length === 0);
}

export const noSuch = (words: readonly Word[]): string =>
  `this group has no ${listed(
    words.map(({ text }) => quoted(text)),
    { last: 'or' },
  )}`;

/** The places of the categories that a setting names, less any that the group lacks. */
export function categoriesNamed(
  context: PrepareContext,
  categories: readonly string[],
  words: readonly Word[],
): number[] {
  const lacked = lackedBy(context, categories, words);
  if (lacked.length > 0)
    context.report(
      warning('not-in-group', `A setting is partly skipped, as ${noSuch(lacked)}.`, { span: lacked[0].span }),
    );
  return [
    ...new Set(words.filter((word) => !lacked.includes(word)).map((word) => indexNamed(categories, word, 'category'))),
  ];
}
