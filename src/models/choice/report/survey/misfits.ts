// The terms that the answers called for: those that were added, and those that the model still lacks.
import { listed } from '../../../../common/words';
import { labelOf, type Naming } from '../../../../report/naming';
import { merged, type Part, verdict } from '../../../../report/parts';
import type { Misfit } from '../../estimate/survey/misfits';
import type { Study } from '../../estimate/survey/study';

/** A misfit of this size moves shares by many points. */
const GRAVE = 0.03;

function inWords({ kind, attributes, columns }: Misfit, naming: Naming): string {
  const [first, second] = attributes.map((name) => labelOf(naming, name));
  if (kind === 'bend') return `one slope does not fit ${first}`;
  if (kind === 'interaction') return `the worth of ${second} depends on ${first}`;
  return `profile ${listed(columns.map(({ label }) => label))}, which never changes, has a pull of its own`;
}

export function reportMisfits({ added, misfits, prepared, survey }: Study, naming: Naming): Part {
  const all = (some: readonly Misfit[]): string => some.map((one) => inWords(one, naming)).join('; ');
  const message = `Terms were added, since ${all(added)}. To keep to the spec’s terms, set addTerms = false in the utility block.`;
  const note = added.length > 0 ? { warnings: [{ code: 'added-terms', message }] } : {};
  if (misfits.length === 0) return note;
  const { addTerms = !survey.positional } = prepared.ingredients.settings.utility.values;
  const advice = addTerms
    ? 'The model has no room for more terms, so simplify others, or list some under common.'
    : 'Set addTerms = true in the utility block, and the model will allow for it.';
  const [first, ...others] = misfits;
  const title = inWords(first, naming);
  const text = `Part-worths and shares are off for some products.${others.length > 0 ? ` Also, ${all(others)}.` : ''} ${advice}`;
  return merged([
    note,
    verdict(first.kind === 'bend' ? 'not-linear' : 'missing-terms', {
      verdict: misfits.some(({ size }) => size > GRAVE) ? 'bad' : 'caution',
      title: title[0].toUpperCase() + title.slice(1),
      text,
      weight: 3,
    }),
  ]);
}
