// Quick models that are freer than the spec's. Households are alike in them, which leaves their average responses about right.
import type { FitContext } from '../../../fitting/kind';
import { buildModel, type Ingredients, type ModelForm } from '../spec/build-model';
import { marketOf, type PreparedChoice } from '../spec/prepare';
import { assess } from './assess';
import type { ChoiceFit, FlexibleFit } from './fitted';
import { maximise, UNIDENTIFIED_ERROR } from './maximum-likelihood';

/** How often a test may give up a model that is right. */
export const TEST_LEVEL = 0.05;

/** A prior from other software goes with that software's model. */
export function mayBeFreed({ settings }: Ingredients): boolean {
  const { method, prior } = settings.estimate.values;
  return method === 'ml' || prior === 'weak';
}

export const allAlike = (ingredients: Ingredients): Ingredients => ({
  ...ingredients,
  hierarchical: false,
  demographics: [],
});

/** The first of the forms that maximum likelihood can pin down. */
export async function fitFlexible(
  context: FitContext,
  prepared: PreparedChoice,
  { perturbations }: ChoiceFit,
  forms: readonly ModelForm[],
  { sought, until }: { sought: 'spillovers' | 'nests'; until: number },
): Promise<{ form: ModelForm; flexible: FlexibleFit } | undefined> {
  const ingredients = allAlike(prepared.ingredients);
  for (const form of forms) {
    const model = buildModel(ingredients, form);
    const { errors } = ingredients.settings.estimate.values;
    const found = await maximise(context, model, errors, { subject: `a model with ${sought}`, until });
    const isOpen = (error: number, k: number): boolean => error > UNIDENTIFIED_ERROR && !model.coefficients[k]?.sign;
    if (!found.converged || found.standardisedErrors.some(isOpen)) continue;
    const [market, { draws }] = [marketOf(ingredients, model), found];
    const request = { perturbations, leaveOut: false };
    const assessment = await assess(context, market, draws, request, { stage: `Looking for ${sought}`, until });
    return { form, flexible: { utility: market.utility, draws, assessment } };
  }
  return undefined;
}
