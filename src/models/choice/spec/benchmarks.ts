// The paper's three models of the same data (Liu et al. 2015, section 4).
import { range } from '../model/occasions';
import { buildModel, type Ingredients, type ModelForm, nameOf } from './build-model';
import { dependences } from './identification';
import { categoryNest, type Nest, overlap } from './nests';

/** Each alternative in the first nest that lists it, and no nest that holds them all. */
function disjointNests(nests: readonly Nest[], all: number): Nest[] {
  const partial = nests.filter(({ members }) => members.length < all);
  return partial
    .map((nest, i) => ({
      ...nest,
      members: nest.members.filter((one) => partial.findIndex(({ members }) => members.includes(one)) === i),
    }))
    .filter(({ members }) => members.length > 0);
}

/** Without the columns that the data cannot tell from earlier ones. */
export function identified(ingredients: Ingredients, form: ModelForm): ModelForm {
  const lost = dependences(buildModel(ingredients, form)).map(({ coefficient }) => coefficient);
  return { ...form, columns: form.columns.filter((_, k) => !lost.includes(k)) };
}

/** The forms to fit beside the spec's own, or none where the data have neither nests nor an outside option. */
export function benchmarksOf(ingredients: Ingredients, own: ModelForm): ModelForm[] {
  const { alternatives, outside } = ingredients.choices;
  const everyone = range(0, alternatives.length);
  let nests = disjointNests(own.nests, everyone.length);
  if (nests.length === 0 && outside < 0) return [];
  if (nests.length === 0) nests = [categoryNest(ingredients.choices)];

  const columns = [...new Set(own.columns.map(({ attribute }) => attribute))].map((attribute) => ({ attribute }));
  const nesting = own.nesting === 'none' ? 'per-nest' : own.nesting;
  const alone = everyone.filter((one) => !nests.some(({ members }) => members.includes(one)));
  const crossed = [
    ...nests,
    ...alone.map((one) => ({ name: alternatives[one], members: [one] })),
    { name: 'all', members: everyone },
  ];
  const spillovers = columns
    .filter(({ attribute }) => !ingredients.read.attributes[attribute].dummy)
    .map((column) => ({ ...column, spillover: 'sum' as const }));
  const forms = [
    identified(ingredients, { columns, nests: [], nesting }),
    identified(ingredients, { columns, nests: overlap(own.nests) ? own.nests : crossed, nesting }),
    identified(ingredients, {
      columns: own.columns.some(({ spillover }) => spillover) ? own.columns : [...columns, ...spillovers],
      nests,
      nesting,
    }),
  ];
  const names = [own, ...forms].map((form) => nameOf(buildModel(ingredients, form)));
  return forms.filter((_, i) => names.indexOf(names[i + 1]) === i + 1);
}
