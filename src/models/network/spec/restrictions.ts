// Reads the effects that the spec holds at zero, or leaves unpenalised.
import { refuse } from '../../../common/problem';
import { quoted } from '../../../common/words';
import { indexNamed } from '../../../language/frame';
import type { Word } from '../../../language/tree';
import { keyOf } from '../model/links';
import { readingOrder, type StorePanel } from '../model/panel';
import type { Restriction } from '../model/sample';
import type { Settings } from './schema';

export function readRestrictions(panel: StorePanel, { exclude, include }: Settings): Restriction[] {
  const { categories } = panel;
  const variables = readingOrder(panel);
  const variableNames = variables.map((variable) => panel.variables[variable].name);
  const picked = (words: readonly Word[] | undefined, names: readonly string[], what: string): number[] =>
    words?.map((word) => indexNamed(names, word, what)) ?? [...names.keys()];

  const found = new Map<string, Restriction>();
  for (const { name, values, span } of [...exclude, ...include]) {
    if (!values.from && !values.to && !values.through)
      refuse('empty-block', `Say which effects to ${name}, with from, to or through.`, { span });
    const excluded = name === 'exclude';
    const through = picked(values.through, variableNames, 'variable').map((i) => variables[i]);
    const targets = picked(values.to, categories, 'category');
    const pairs = picked(values.from, categories, 'category').flatMap((from) =>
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
