// A model without spillovers assumes where each gain comes from. Unless the spec asks for that, the data have their say: a
// quick model with spillovers either contradicts it, and takes its place, or widens its intervals.
import { normalQuantile } from '../../../numerics/distributions';
import { sum } from '../../../numerics/statistics';
import type { FitContext } from '../../../fitting/kind';
import { inputsOf, soleInput } from '../model/attributes';
import { summarise } from '../model/draws';
import type { ChoiceMarket } from '../model/market';
import { companionsOf, spillsOver, type UtilityColumn } from '../model/utility';
import { identified } from '../spec/benchmarks';
import type { ModelForm } from '../spec/build-model';
import { categoryNest } from '../spec/nests';
import type { PreparedChoice } from '../spec/prepare';
import type { Assessment } from './assess';
import type { ChoiceFit, FlexibleFit } from './fitted';
import { fitFlexible, mayBeFreed, TEST_LEVEL } from './flexible';

/** Whether the spec leaves it to the data. */
export function asksForSpillovers({ ingredients }: PreparedChoice): boolean {
  const { settings, choices, read } = ingredients;
  const brands = choices.alternatives.length - 1;
  const open = !settings.utility.given('spillover') && mayBeFreed(ingredients);
  return open && choices.outside >= 0 && brands > 1 && read.attributes.length > 0;
}

function changesOverTime({ occasions: { alternatives, values }, utility }: ChoiceMarket, attribute: number): boolean {
  const firsts = new Float64Array(utility.alternatives.length).fill(NaN);
  return values[attribute].some((value, row) => {
    if (Number.isNaN(firsts[alternatives[row]])) firsts[alternatives[row]] = value;
    return value !== firsts[alternatives[row]];
  });
}

/** With a spillover for each instrument. */
export function withSpillovers(
  columns: readonly UtilityColumn[],
  { market, perturbations }: ChoiceFit,
): UtilityColumn[] {
  const { attributes, inputs } = market;
  const moved = perturbations.instruments.map(({ attribute }) => attribute);
  const sole = moved.map((attribute) => soleInput(attributes[attribute]));
  const instruments = moved.filter((attribute, i) => {
    const used = inputsOf(attributes[attribute]);
    const repeats = sole[i] === undefined ? used.some((name) => sole.includes(name)) : sole.indexOf(sole[i]) < i;
    const movable = inputs.some(({ name, lever }) => lever && used.includes(name));
    return movable && !repeats && changesOverTime(market, attribute);
  });
  const spillovers = instruments.map((attribute) => ({ attribute, spillover: 'mean' as const, added: true }));
  return [...columns, ...spillovers, ...companionsOf(attributes, spillovers)];
}

/** The spec's form with spillovers: with λ, in one nest of all brands if it has none, and without. */
function flexibleForms({ ingredients, form }: PreparedChoice, own: ChoiceFit): ModelForm[] {
  const columns = withSpillovers(form.columns, own);
  const nests = form.nests.length > 0 ? form.nests : [categoryNest(ingredients.choices)];
  return [...new Set([form.nesting, 'none' as const])]
    .map((nesting) => identified(ingredients, { columns, nests, nesting }))
    .filter(spillsOver);
}

/** Whether the two disagree on how far the category's sales move when all brands raise some instrument. */
function contradicts(flexible: FlexibleFit, { market, perturbations, assessment, estimates }: ChoiceFit): boolean {
  const { instruments, movers } = perturbations;
  const { alternatives, outside } = market.utility;
  const limit = normalQuantile(1 - TEST_LEVEL / 2 / instruments.length);
  return instruments.some((_, i) => {
    const places = movers.map((_one, place) => (i * movers.length + place) * alternatives.length + outside);
    const responseIn = ({ responses }: Assessment): Float64Array =>
      Float64Array.from(responses, (row) => sum(places.map((at) => row[at])));
    const { estimate, sd } = summarise(flexible.draws, responseIn(flexible.assessment));
    return Math.abs(summarise(estimates.draws, responseIn(assessment)).estimate - estimate) > limit * sd;
  });
}

/** The fits again, with the one that gives the answer first. */
export async function testSpillovers(
  context: FitContext,
  prepared: PreparedChoice,
  fits: readonly ChoiceFit[],
  { refit, until }: { refit: (form: ModelForm) => Promise<ChoiceFit>; until: number },
): Promise<readonly ChoiceFit[]> {
  if (!asksForSpillovers(prepared) || context.stopping('the test for spillovers')) return fits;
  const [own, ...benchmarks] = fits;
  const forms = flexibleForms(prepared, own);
  const found = await fitFlexible(context, prepared, own, forms, { sought: 'spillovers', until });
  if (!found) return fits;
  if (!contradicts(found.flexible, own)) return [{ ...own, flexible: found.flexible }, ...benchmarks];
  // A prior holds a λ that maximum likelihood could not.
  const better =
    benchmarks.find(({ market }) => spillsOver(market.utility)) ??
    (await refit(own.estimates.method === 'ml' ? found.form : forms[0]));
  const others = benchmarks.length > 0 ? fits.filter((fitted) => fitted !== better) : [];
  return [{ ...better, replaces: own.name }, ...others];
}
