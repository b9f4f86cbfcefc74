// From what the spec and the data say to the situation that the decision starts from.
import { refuse } from '../../../common/problem';
import { counted, listed, quoted } from '../../../common/words';
import { Random } from '../../../numerics/random';
import { mean, standardDeviation } from '../../../numerics/statistics';
import { labelOf } from '../../../report/naming';
import type { Warning } from '../../../report/report';
import type { FitContext } from '../../../fitting/kind';
import { type BeliefUpdate, updateWith } from '../decide/history';
import { qualityOf, type Situation, usualAdvertising } from '../decide/situation';
import { logLikelihoods, type ProductFit } from '../model/likelihood';
import type { Estimand } from '../model/parameters';
import { type FirmModel, isLaunch, type PastProduct } from '../model/past-products';
import { SalesScale } from '../model/sales-scale';
import type { LaunchProblem } from '../spec/prepare';
import { demandCurves, productsOf, profitOffset } from '../spec/shocks';
import { estimate, type LikelihoodMaximum } from './maximum-likelihood';
import { smallSampleFactor } from './small-sample';

export interface PastFit {
  readonly estimand: Estimand;
  readonly estimate: LikelihoodMaximum;
  /** The standard error of σ_ν, where that is estimated. */
  readonly localNoiseError?: number;
}

export interface InitialState {
  /** For a product at launch. */
  readonly model: FirmModel;
  readonly prior: { readonly mean: number; readonly sd: number };
  /** The standard error of the prior's mean, where that is the mean of past launches. */
  readonly meanError?: number;
  readonly situation: Situation;
  readonly past?: PastFit;
  readonly history?: { readonly product: PastProduct; readonly update: BeliefUpdate };
  readonly warnings: Warning[];
}

/** The share of a run's progress that estimation takes. */
export const ESTIMATING = 0.9;

async function fitPast(
  prepared: LaunchProblem,
  known: FirmModel,
  context: FitContext,
  warnings: Warning[],
  onBetter: Parameters<typeof estimate>[3],
): Promise<PastFit | undefined> {
  const { past, free, demand, freeLocalNoise } = prepared;
  if (!past) return undefined;
  const { products: all, squares, degrees } = productsOf(known, past);
  const offsets = all.map(({ name }) => (demand && past.fromDemand ? profitOffset(known, demand, name) : 0));
  const left = all.filter((_, i) => Number.isNaN(offsets[i])).map(({ name }) => quoted(labelOf(context.naming, name)));
  if (left.length === all.length)
    refuse(
      'no-profit',
      'By the demand result, no past product adds to its firm’s profit. Check its costs and margins.',
    );
  if (left.length > 0) {
    const message = `Left out ${counted(left.length, 'past product')} with no net profit in the demand result: ${listed(left)}.`;
    warnings.push({ code: 'product-left-out', message });
  }
  const products = all.flatMap((one, i) =>
    Number.isNaN(offsets[i]) ? [] : { ...one, shocks: one.shocks.map((shock) => shock + offsets[i]) },
  );
  const localNoise = freeLocalNoise ? Math.sqrt(squares / degrees) : known.localNoise;
  const estimand = { given: { ...known, localNoise }, free, products };
  return {
    estimand,
    estimate: await estimate(estimand, context, ESTIMATING, onBetter),
    localNoiseError: freeLocalNoise ? localNoise / Math.sqrt(2 * degrees) : undefined,
  };
}

/** What each past launch turned out to be. */
function launchQualities(products: readonly PastProduct[], fits: readonly ProductFit[]): number[] {
  return fits.filter((_, i) => isLaunch(products[i])).map(({ quality }) => quality.mean);
}

/** While inputs are being estimated, `onSoFar` is given a way to work out the situation under the best so far. */
export async function initialStateOf(
  prepared: LaunchProblem,
  context: FitContext,
  onSoFar?: (situation: () => Situation) => void,
): Promise<InitialState> {
  const { given, demand } = prepared;
  const warnings: Warning[] = [];
  const known = demand ? { ...given, curves: demandCurves(demand) } : given;
  const past = await fitPast(prepared, known, context, warnings, (model, products) =>
    onSoFar?.(() => {
      const fits: ProductFit[] = [];
      logLikelihoods(model, products, fits);
      return startFrom(prepared, model, launchQualities(products, fits), context.seed).situation;
    }),
  );
  const qualities = past ? launchQualities(past.estimand.products, past.estimate.fits) : [];
  return { ...startFrom(prepared, past?.estimate.model ?? known, qualities, context.seed), past, warnings };
}

function startFrom(
  prepared: LaunchProblem,
  model: FirmModel,
  launched: readonly number[],
  seed: number,
): Omit<InitialState, 'past' | 'warnings'> {
  const { belief, own, periods, unit } = prepared;
  const qualities = !belief.shares && belief.mean === undefined ? launched : [];
  const typical = { mean: mean(qualities), sd: model.sd };
  const spread = qualities.length > 1 ? standardDeviation(qualities) : model.sd;
  const meanError =
    qualities.length > 0 ? (smallSampleFactor(qualities.length) * spread) / Math.sqrt(qualities.length) : undefined;
  const support = prepared.support ?? usualAdvertising(model, { ...belief, mean: belief.mean ?? typical.mean });
  const prior = qualityOf(belief, new SalesScale(model, support), typical);
  const inputs = { ...model, ...own, sd: prior.sd };
  const common = { model, prior, meanError };
  const told = { support, periods, unit };
  if (!prepared.history) {
    const start = [{ mean: prior.mean, goodwill: 0 }];
    return { ...common, situation: { ...told, inputs, start, age: 0, holdsSales: belief.mean === undefined } };
  }

  const [product] = productsOf(inputs, prepared.history).products;
  const update = updateWith(inputs, prior.mean, product, new Random(seed, 'launch.history'));
  const age = product.shocks.length;
  const { life, decline } = own;
  const today = {
    ...{ ...inputs, sd: update.sd, entry: 0, novelty: inputs.novelty.slice(age) },
    life: life && life - age,
    decline: decline && { ...decline, after: decline.after - age },
  };
  return {
    ...common,
    history: { product, update },
    situation: { ...told, inputs: today, start: update.start, age, holdsSales: true },
  };
}
