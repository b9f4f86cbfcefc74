// Nests: as the spec gives them, and as the likelihood needs them.
import { refuse, type Span, warning } from '../../../common/problem';
import { quoted } from '../../../common/words';
import { indexNamed } from '../../../language/frame';
import type { PrepareContext } from '../../../fitting/kind';
import type { ChoiceModel } from '../model/model';
import type { Membership, Utility } from '../model/utility';
import { lacks } from './in-group';
import { usedLabels } from './read-attributes';
import type { ChoiceData } from './read-choices';
import type { ChoiceSettings } from './schema';

export interface Nest {
  readonly name: string;
  readonly members: readonly number[];
  readonly span?: Span;
}

export type Nesting = ChoiceSettings['utility']['values']['nesting'];

const MOST_NESTS = 100;

function fromColumn(choices: ChoiceData, { data }: ChoiceSettings): Nest[] {
  const { frame, rows, occasions, alternatives, outside } = choices;
  const { nest } = data.values;
  if (!nest) return [];
  const { names, codes } = usedLabels(choices, nest);
  const homes = alternatives.map(() => -1);
  rows.forEach((row, i) => {
    const one = occasions.alternatives[i];
    if (one === outside) return;
    if (homes[one] >= 0 && homes[one] !== codes[i]) {
      const message = `${quoted(alternatives[one])} is in nest ${quoted(names[codes[i]])} here, and in ${quoted(names[homes[one]])} elsewhere. Make the rows agree, or use nest blocks to put it in both.`;
      refuse('mixed-labels', message, { span: nest.span, place: frame.placeOf(row) });
    }
    homes[one] = codes[i];
  });
  return names.map((name, code) => ({
    name,
    members: [...homes.keys()].filter((one) => homes[one] === code),
    span: nest.span,
  }));
}

/** How many occasions offer two members of the nest, and how many of those offer something else too. */
function occasionsWithinNest(
  { occasions }: Pick<ChoiceData, 'occasions'>,
  { members }: Nest,
): { within: number; beyond: number } {
  const { starts, alternatives } = occasions;
  const inNest = new Set(members);
  let [within, beyond] = [0, 0];
  for (let t = 0; t + 1 < starts.length; t++) {
    let count = 0;
    for (let row = starts[t]; row < starts[t + 1]; row++) if (inNest.has(alternatives[row])) count++;
    if (count > 1) within++;
    if (count > 1 && count < starts[t + 1] - starts[t]) beyond++;
  }
  return { within, beyond };
}

/** All but the outside option. */
export const categoryNest = ({ alternatives, outside }: Pick<ChoiceData, 'alternatives' | 'outside'>): Nest => ({
  name: 'category',
  members: [...alternatives.keys()].filter((one) => one !== outside),
});

export const overlap = (nests: readonly Nest[]): boolean =>
  new Set(nests.flatMap(({ members }) => members)).size < nests.reduce((sum, { members }) => sum + members.length, 0);

export function readNests(choices: ChoiceData, settings: ChoiceSettings, context: PrepareContext): Nest[] {
  if (settings.data.values.nest && settings.nest.length > 0)
    refuse('duplicate-key', 'Nests come from a column or from nest blocks, not from both. Remove one.', {
      span: settings.data.spanOf('nest'),
    });
  const nests = fromColumn(choices, settings).concat(
    settings.nest.map(({ label, values }) => ({
      name: label.text,
      span: label.span,
      members: [
        ...new Set(
          values.alternatives
            .filter((word) => !lacks(choices.alternatives, word, context, `nest ${quoted(label.text)} goes without it`))
            .map((word) => indexNamed(choices.alternatives, word, 'alternative')),
        ),
      ],
    })),
  );
  if (nests.length > MOST_NESTS)
    refuse('too-many-nests', `There are ${nests.length} nests, and at most ${MOST_NESTS} can be fitted. Group them.`, {
      span: nests[0].span,
    });
  if (settings.utility.values.nesting === 'none') return nests;
  for (const nest of nests) {
    const { within, beyond } = occasionsWithinNest(choices, nest);
    const { name, members, span } = nest;
    if (within === 0 && members.length !== 1)
      context.report(
        warning('not-identified', `No occasion offers two alternatives of nest ${quoted(name)}, so it has no λ.`, {
          span,
        }),
      );
    if (within > 0 && beyond === 0 && !overlap(nests)) {
      const message = `Nest ${quoted(name)} holds every alternative, so its λ cannot be told from the size of the coefficients. Remove the nest, or add an outside option.`;
      refuse('not-identified', message, { span });
    }
  }
  return nests;
}

/** An alternative spills over in the first nest that lists it. Without nests, all do so together. */
export function groupsOf(nests: readonly Nest[], alternatives: readonly string[]): number[] {
  return alternatives.map((_, one) => {
    const home = nests.findIndex(({ members }) => members.includes(one));
    return nests.length === 0 ? 0 : home >= 0 ? home : nests.length + one;
  });
}

type NestStructure = Pick<Utility, 'lambdas' | 'memberships'> & Pick<ChoiceModel, 'nesting' | 'nests'>;

/** An alternative on its own might as well be in a nest with λ = 1, so any such share one, which comes first. */
export function structureOf(
  choices: Pick<ChoiceData, 'occasions' | 'alternatives'>,
  given: readonly Nest[],
  nesting: Nesting,
): NestStructure {
  const real = nesting === 'none' ? [] : given.filter((nest) => occasionsWithinNest(choices, nest).within > 0);
  const lone = choices.alternatives.some((_, one) => {
    const homes = given.filter(({ members }) => members.includes(one));
    return homes.length === 0 || homes.some((nest) => !real.includes(nest));
  });
  const lambdas = [...(lone ? [-1] : []), ...real.map((_, i) => (nesting === 'common' ? 0 : i))];
  const names = nesting === 'common' ? real.slice(0, 1).map(() => 'lambda') : real.map(({ name }) => `lambda[${name}]`);
  const memberships = choices.alternatives.map((alternative, one) => {
    const homes = new Set(
      given.filter(({ members }) => members.includes(one)).map((nest) => real.indexOf(nest) + Number(lone)),
    );
    return [...(homes.size > 0 ? homes : [0])].map((nest, i): Membership => ({
      nest,
      parameter: i === 0 ? -1 : names.push(`allocation of ${alternative}`) - 1,
    }));
  });
  return { lambdas, memberships, nesting: names, nests: [...(lone ? ['alone'] : []), ...real.map(({ name }) => name)] };
}
