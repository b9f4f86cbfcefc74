// The reader's names, and what fits on the first screen.
import type { Interval } from '../../../inference/mcmc/diagnostics';
import { labelOf, type Naming } from '../../../report/naming';
import type { Item } from '../../../report/report';
import type { Assortment } from '../model/deal-model';
import type { StorePanel } from '../model/panel';

const MOST_WORDS = 80;

/** With the reader's names beside the data's own, which tables keep. */
export type Named<T> = T & { readonly naming: Naming };

export const itemName = ({ categories, naming }: Named<Assortment>, item: number): string =>
  labelOf(naming, categories[item].name);

/** For sentences only. */
export function labelled(panel: StorePanel, naming: Naming): StorePanel {
  return {
    ...panel,
    categories: panel.categories.map((name) => labelOf(naming, name)),
    variables: panel.variables.map((variable) => ({ ...variable, name: labelOf(naming, variable.name) })),
  };
}

/** The first, and those of the rest that fit. The tabs say all of them at length. */
export function thatFit(findings: readonly string[]): string[] {
  let words = 0;
  return findings.filter((finding, i) => {
    const { length } = finding.split(' ');
    if (i > 0 && words + length > MOST_WORDS) return false;
    words += length;
    return true;
  });
}

export const asTexts = (sentences: readonly string[]): Item[] => sentences.map((text) => ({ type: 'text', text }));

/** What an interval says of a change in profit or, without costs, in sales. */
export function verdictOn({ lower, upper }: Interval, hasCost: boolean): string {
  const [good, bad] = hasCost ? ['pays', 'loses money'] : ['raises sales', 'lowers sales'];
  return lower > 0 ? good : upper < 0 ? bad : 'unclear';
}
