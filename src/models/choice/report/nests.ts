// What the search for nests found, where the spec names none.
import { listed } from '../../../common/words';
import { labelOf, type Naming } from '../../../report/naming';
import { type Part, verdict } from '../../../report/parts';
import type { ChoiceFit } from '../estimate/fitted';

export function nestCheck({ market, nested, shownNests, replaces }: ChoiceFit, naming: Naming): Part {
  if (!nested) return {};
  if (!shownNests) {
    const text = 'The intervals of the sources and scenarios allow for the likeliest groups of close substitutes.';
    return { checks: [{ verdict: 'good', title: 'The data show no clear nests', text }] };
  }
  const [first, ...others] = shownNests.nests.map((members) =>
    listed(members.map((one) => labelOf(naming, market.utility.alternatives[one]))),
  );
  const shown = `${first} are close substitutes${others.map((names) => `, and so are ${names}`).join('')}.`;
  if (replaces && shownNests.fitted) {
    const message = `${shown} The ${replaces} rules that out, so a model with those nests gives the answer. To keep the ${replaces}, set nesting = "none".`;
    return { warnings: [{ code: 'nests-found', message }] };
  }
  return verdict('nests-missing', {
    verdict: 'bad',
    title: 'The data show nests that the spec lacks',
    text: `${shown} The estimates of what each takes from the others are too low, and their intervals are widened to match. Add a nest block for ${others.length > 0 ? 'each group' : 'them'}.`,
    weight: 4,
  });
}
