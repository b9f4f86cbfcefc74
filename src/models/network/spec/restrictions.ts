// Reads the effects that the spec holds at zero, or leaves unpenalised.
import { refuse } from '../../../common/problem';
import { quoted } from '../../../common/words';
import type { PrepareContext } from '../../../fitting/kind';
import { indexNamed } from '../../../language/frame';
import type { Word } from '../../../language/tree';
import { keyOf } from '../model/links';
import { readingOrder, type StorePanel } from '../model/panel';
import type { Restriction } from '../model/sample';
import { categoriesNamed } from './named';
import type { Settings } from './schema';

export function readRestrictions(
  panel: StorePanel,
  { exclude, include }: Settings,
  context: PrepareContext,
): Restriction[] {
  const { categories } = panel;
  const variables = readingOrder(panel);
  const variableNames = variables.map((variable) => panel.variables[variable].name);
  const picked = (words: readonly Word[] | undefined): number[] =>
    words ? categoriesNamed(context, categories, words) : [...categories.keys()];

  const found = new Map<string, Restriction>();
  for (const { name, values, span } of [...exclude, ...include]) {
    if (!values.from && !values.to && !values.through)
      refuse('empty-block', `Say which effects to ${name}, with from, to or through.`, { span });
    const excluded = name === 'exclude';
    const through = values.through?.map((word) => variables[indexNamed(variableNames, word, 'variable')]) ?? variables;
    const targets = picked(values.to);
    const pairs = picked(values.from).flatMap((from) =>
      // A category's effects on itself count only where it is named at both ends.
      targets.filter((to) => to !== from || (values.from && values.to)).map((to) => ({ from, to })),
    );
    for (const pair of through.flatMap((variable) => pairs.map((ends) => ({ variable, ...ends })))) {
      if (found.get(keyOf(pair))?.excluded === !excluded) {
        const effect = `${panel.variables[pair.variable].name} of ${quoted(categories[pair.from])} on ${quoted(categories[pair.to])}`;
        refuse(
          'conflicting-effects',
          `The effect of ${effect} is both excluded and included. Narrow one of the two blocks.`,
          { span },
        );
      }
      found.set(keyOf(pair), { ...pair, excluded });
    }
  }
  return [...found.values()];
}
