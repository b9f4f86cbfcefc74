// What change in its own instruments would win a product's loss back (van Heerde et al. 2010, Table 6).
import { type Interval, intervalOf } from '../../../inference/mcmc/diagnostics';
import { intervalHeadings } from '../../../report/intervals';
import { type Table, tableOf } from '../../../report/table';
import type { FitContext } from '../../../fitting/kind';
import type { MarketPosterior } from '../estimate/posterior';
import { isClear, type LaunchEffects, medianInterval } from '../estimate/effects';
import { responseName, usualStep } from '../estimate/quantities';
import { lucas, policyBreaks, TEST_LEVEL } from '../estimate/side-fits/lucas';
import type { Break } from '../model/build-model';
import { known } from '../model/market';
import { toModel } from '../model/scale';

interface Recoupment {
  readonly product: string;
  readonly instrument: string;
  readonly loss: number;
  readonly effect: Interval;
  readonly usual: number;
  readonly change: Interval;
  readonly withinData: boolean;
  /** Undefined where they can't be looked for. */
  readonly breaks: readonly Break[] | undefined;
}

function recoupmentsOf(
  { market, model, draws }: MarketPosterior,
  { changes, bases, intervals }: LaunchEffects,
): Recoupment[] {
  return model.equations.flatMap((equation) => {
    const { product: j, scale } = equation;
    const product = market.products[j];
    if (!(intervals[j].upper < 0) || product.end < model.length) return [];
    const own = equation.responses.filter(({ from }) => from === j);
    return own.map((response): Recoupment => {
      const { instrument, mean: usual } = response;
      const effect = draws(responseName(market, equation, response, 'longRun'));
      const units = usualStep(market, equation);
      const change = medianInterval(
        effect.map(
          (value, i) => ((toModel(scale, bases[j][i]) - toModel(scale, bases[j][i] + changes[j][i])) * units) / value,
        ),
      );
      const seen = known(product.instruments[instrument]);
      const level = usual + change.estimate;
      return {
        product: product.name,
        instrument: market.instruments[instrument].name,
        loss: -intervals[j].estimate,
        effect: intervalOf(effect),
        usual,
        change,
        withinData: level >= Math.min(...seen) && level <= Math.max(...seen),
        breaks: policyBreaks(product.instruments[instrument], market.launch, market.year)?.map((period) => ({
          product: j,
          instrument,
          period,
        })),
      };
    });
  });
}

/** No rows where no product with instruments has a clear loss. */
export async function recoupTable(
  fit: MarketPosterior,
  effects: LaunchEffects,
  stretch: string,
  context: FitContext,
  until: number,
): Promise<Table> {
  const recoupments = recoupmentsOf(fit, effects);
  const breaks = recoupments.flatMap((recoupment) => (isClear(recoupment.effect) ? (recoupment.breaks ?? []) : []));
  const stage = 'Testing whether responses are stable';
  const inputs = breaks.length > 0 ? [{ breaks, from: fit.posterior.states[0].gibbs }] : [];
  const [pValues = []] = await Promise.all(context.start({ stage, task: lucas, shared: fit.market, inputs, until }));
  const rows = recoupments.map((recoupment) => {
    const own = recoupment.breaks ?? [];
    // The level is shared among a lever's breaks, so that looking at more of them does not fail it more often.
    const shifted = own.some((one) => pValues[breaks.indexOf(one)] < TEST_LEVEL / own.length);
    const refusal = [
      [!isClear(recoupment.effect), 'No advice: no clear long-run effect'],
      [!recoupment.breaks, 'No advice: too few periods to test the response'],
      [shifted, 'No advice: the response changed when the policy did'],
    ].find(([applies]) => applies)?.[1];
    return {
      ...recoupment,
      ...(refusal ? { estimate: null, lower: null, upper: null } : recoupment.change),
      effect: recoupment.effect.estimate,
      policyChanges: recoupment.breaks?.length ?? null,
      verdict: refusal ?? (recoupment.withinData ? 'Within the range seen' : 'Beyond the range seen: treat with care'),
    };
  });
  return tableOf(
    {
      name: 'recoup',
      title: 'What would win a loss back',
      caption: `The lasting change in an instrument, in its own units, that would restore the sales lost ${stretch}, if nobody responds. It need not pay.`,
    },
    {
      product: 'Product',
      instrument: 'Instrument',
      ...intervalHeadings('Change needed'),
      verdict: 'Verdict',
      loss: ['Loss', 'number'],
      effect: ['Long-run effect', 'number'],
      usual: ['Mean level', 'number'],
      policyChanges: ['Policy changes', 'integer'],
    },
    rows,
  );
}
