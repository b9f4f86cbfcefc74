// The whole estimate: GMM, with the default nest found in the best way that the data allow, and products' departures.
import { normalQuantile } from '../../../numerics/distributions';
import type { FitContext } from '../../../fitting/kind';
import type { IvDesign } from '../model/design';
import type { PreparedDemand } from '../spec/prepare';
import {
  ONE_NEST_ERROR,
  possibleNesting,
  PRICE_LEVEL_CORRELATION,
  priceLevelDesign,
  showsNesting,
  UNKNOWN_NESTING,
  withoutNestingInstrument,
} from './default-nest';
import { departuresOf } from './departures';
import { estimate, type GmmEstimate, type HeldNesting } from './estimate';
import { structuralErrors } from './precision';

/** An interval keeps its reach from the bound. Cut there, it could have no width at all. */
function withinBounds({ estimate: free, sd, lower, upper }: HeldNesting): HeldNesting {
  const held = possibleNesting(free);
  return {
    estimate: held,
    sd,
    lower: possibleNesting(held + lower - free),
    upper: possibleNesting(held + upper - free),
  };
}

async function withDefaultNest(prepared: PreparedDemand, context: FitContext): Promise<GmmEstimate> {
  const holding = (nesting: HeldNesting): Promise<GmmEstimate> =>
    estimate({ ...prepared, design: withoutNestingInstrument(prepared.design) }, context, nesting);
  const freely = async (design: IvDesign): Promise<GmmEstimate | undefined> => {
    const found =
      design.basis.length < design.regressors.length ? undefined : await estimate({ ...prepared, design }, context);
    return found && showsNesting(found) ? found : undefined;
  };
  const found = await freely(prepared.design);
  if (found) {
    const { nesting } = found.model.estimate;
    if (possibleNesting(nesting) === nesting) return { ...found, nestingFrom: 'instruments' };
    const unbounded = await estimate({ ...prepared, design: { ...prepared.design, defaultNest: undefined } }, context);
    return { ...(await holding(withinBounds(unbounded.parameters[1]))), nestingFrom: 'instruments' };
  }
  for (const between of ['markets', 'periods'] as const) {
    const design = priceLevelDesign(prepared, between);
    const byPrices = design && (await freely({ ...design, defaultNest: undefined }));
    if (!byPrices) continue;
    const { estimate: value, sd, lower, upper } = byPrices.parameters[1];
    // Such a correlation biases ρ by this many standard errors (Conley, Hansen and Rossi 2012). Dear markets are the
    // keen ones, which raises it. Prices may rise or fall in a high season.
    const compared =
      between === 'markets' ? prepared.markets.length : new Set(prepared.markets.map(({ time }) => time)).size;
    const error = between === 'markets' ? sd : (upper - lower) / (2 * normalQuantile(0.95));
    const bias = PRICE_LEVEL_CORRELATION * Math.sqrt(compared) * error;
    const [down, up] = [Math.hypot(value - lower, bias), Math.hypot(upper - value, between === 'markets' ? 0 : bias)];
    if (down + up < UNKNOWN_NESTING.upper)
      return {
        ...(await holding(withinBounds({ estimate: value, sd, lower: value - down, upper: value + up }))),
        nestingFrom: between,
      };
  }
  return { ...(await holding(UNKNOWN_NESTING)), nestingFrom: 'nothing' };
}

/** In standard errors: how far twice the simulated consumers may move an estimate. */
export const MOST_INTEGRATION_ERROR = 0.5;

/** Where there prove to be too few simulated consumers, the search goes on from its end with more. */
async function withEnoughDraws(prepared: PreparedDemand, context: FitContext): Promise<GmmEstimate> {
  const first = await estimate(prepared, context);
  const { moreDraws: draws, integration, tastes, method } = prepared;
  const sound = first.kept.every(({ converged }) => converged);
  if (!draws || !sound || !(first.integrationError > MOST_INTEGRATION_ERROR)) return first;
  const finer = await estimate(
    {
      ...prepared,
      integration: { ...integration, draws },
      tastes: tastes.map((taste, p) => ({ ...taste, start: first.model.estimate.tastes[p] })),
      method: { ...method, starts: 1 },
    },
    context,
  );
  return { ...finer, searches: first.searches, kept: [first.kept[0], ...finer.kept] };
}

export async function estimateDemand(prepared: PreparedDemand, context: FitContext): Promise<GmmEstimate> {
  const { design, names } = prepared;
  const found = await (design.defaultNest ? withDefaultNest : withEnoughDraws)(prepared, context);
  const errors = structuralErrors(design, found.evaluation);
  const departures = departuresOf(design, found.model, found.markets, errors, names.products.length);
  const leaving = design.defaultNest ? ONE_NEST_ERROR * found.model.estimate.nesting : 0;
  return { ...found, model: { ...found.model, departures: { ...departures, leaving } } };
}
