// A model without nests assumes which rivals a gain is taken from. Unless the spec asks for that, the data have their say:
// quick models with the likeliest nests widen its intervals, and one that contradicts it takes its place.
import { normalQuantile } from '../../../numerics/distributions';
import { sum } from '../../../numerics/statistics';
import type { FitContext } from '../../../fitting/kind';
import { summariseRatio, type Uncertainty } from '../model/draws';
import { range } from '../model/occasions';
import { identified } from '../spec/benchmarks';
import { buildModel, type ModelForm } from '../spec/build-model';
import { categoryNest } from '../spec/nests';
import type { PreparedChoice } from '../spec/prepare';
import type { Assessment } from './assess';
import type { ChoiceFit, FlexibleFit } from './fitted';
import { allAlike, fitFlexible, mayBeFreed, TEST_LEVEL } from './flexible';
import { maximise } from './maximum-likelihood';
import { type Grouping, rankGroupings } from './nest-search';
import { asksForSpillovers, withSpillovers } from './spillover-test';

const MOST_GROUPINGS = 3;
/** In z², by which a grouping may trail the best and still count: a likelihood of about a seventh. */
const MOST_BEHIND = 4;

export function asksForNests({ ingredients, form }: PreparedChoice): boolean {
  const { settings, choices, read } = ingredients;
  const { utility } = settings;
  const plain = utility.given('nesting') || (utility.given('spillover') && utility.values.spillover.length === 0);
  const brands = choices.alternatives.length - Number(choices.outside >= 0);
  return form.nests.length === 0 && !plain && mayBeFreed(ingredients) && brands > 2 && read.attributes.length > 0;
}

/** Those that the data cannot rule out, the best first, and how many were tried. */
async function likelyGroupings(
  context: FitContext,
  { ingredients, form }: PreparedChoice,
  until: number,
): Promise<{ likely: Grouping[]; tried: number }> {
  const { choices } = ingredients;
  // A nest of all brands keeps the choice among them apart from the choice to buy.
  const nests = choices.outside < 0 ? [] : [categoryNest(choices)];
  const model = buildModel(allAlike(ingredients), { ...form, nests });
  const { draws } = await maximise(context, model, 'ordinary', { subject: 'a model with nests', until, starts: 1 });
  const inputs = [{ draw: Float64Array.from(draws.rows[0]), nesting: draws.nesting }];
  const [all] = await context.round({ stage: 'Looking for nests', task: rankGroupings, shared: model, inputs, until });
  const support = ({ z }: Grouping): number => Math.max(0, z) ** 2;
  const likely = all.filter((one) => support(one) >= support(all[0]) - MOST_BEHIND).slice(0, MOST_GROUPINGS);
  return { likely, tried: all.length };
}

/** With a λ for each nest, and then with one for all. */
function formsOf(prepared: PreparedChoice, own: ChoiceFit, grouping: Grouping): ModelForm[] {
  const { ingredients, form } = prepared;
  const columns = asksForSpillovers(prepared) ? withSpillovers(form.columns, own) : form.columns;
  const nests = grouping.nests.map((members) => ({
    name: members.map((one) => ingredients.choices.alternatives[one]).join(' + '),
    members,
  }));
  const nestings = nests.length > 1 ? (['per-nest', 'common'] as const) : (['per-nest'] as const);
  return nestings.map((nesting) => identified(ingredients, { columns, nests, nesting, spillsOverAll: true }));
}

/** Whether more of what rivals lose falls within the nests than the spec's model says, by the best measured instrument. */
function contradicts(nested: FlexibleFit, own: ChoiceFit, { nests, z }: Grouping, tried: number): boolean {
  const limit = normalQuantile(1 - TEST_LEVEL / tried);
  // Any nest fits well if all brands are close substitutes. Only the score test is blind to that.
  if (z < limit) return false;
  const { instruments, movers } = own.perturbations;
  const { alternatives, outside } = own.market.utility;
  const pairs = movers.flatMap((mover, place) => {
    const nest = nests.find((members) => members.includes(mover));
    const rivals = nest ? range(0, alternatives.length).filter((one) => one !== mover && one !== outside) : [];
    return rivals.map((rival) => ({ at: place * alternatives.length + rival, mates: nest?.includes(rival) }));
  });
  const gaps = instruments.map((_, i) => {
    const within = (draws: Uncertainty, { responses }: Assessment): { estimate: number; sd: number } => {
      const first = i * movers.length * alternatives.length;
      const [some, all] = [pairs.filter(({ mates }) => mates), pairs].map((counted) =>
        Float64Array.from(responses, (row) => sum(counted.map(({ at }) => row[first + at]))),
      );
      return summariseRatio(draws, some, all);
    };
    const { estimate, sd } = within(nested.draws, nested.assessment);
    return { gap: estimate - within(own.estimates.draws, own.assessment).estimate, sd };
  });
  const best = gaps.filter(({ sd }) => sd > 0).sort((a, b) => a.sd - b.sd)[0];
  return best !== undefined && best.gap > limit * best.sd;
}

export interface NestTest extends Pick<ChoiceFit, 'nested' | 'shownNests'> {
  /** The form that is to give the answer in place of the spec's. */
  readonly better?: ModelForm;
}

export async function testNests(
  context: FitContext,
  prepared: PreparedChoice,
  own: ChoiceFit,
  until: number,
): Promise<NestTest> {
  if (!asksForNests(prepared) || context.stopping('the search for nests')) return {};
  const { likely, tried } = await likelyGroupings(context, prepared, until);
  const fits = [];
  for (const grouping of likely) {
    const forms = formsOf(prepared, own, grouping);
    const found = await fitFlexible(context, prepared, own, forms, { sought: 'nests', until });
    if (found) fits.push({ ...found, grouping });
  }
  if (fits.length === 0) return {};
  const [{ form, flexible, grouping }] = fits;
  const nested = fits.map((one) => one.flexible);
  if (!contradicts(flexible, own, grouping, tried)) return { nested };
  // Maximum likelihood over brands alone is the textbook's logit, whose coefficients are held against other software's.
  const textbook = own.estimates.method === 'ml' && !asksForSpillovers(prepared);
  const kept = textbook || prepared.benchmarks.length > 0;
  const shownNests = { nests: grouping.nests, fitted: !kept };
  return { shownNests, nested, better: kept ? undefined : form };
}
