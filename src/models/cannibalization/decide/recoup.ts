// What change in its own instruments would win a product's loss back (van Heerde et al. 2010, Table 6).
import { type Interval, intervalOf } from '../../../inference/mcmc/diagnostics';
import { type Table, tableOf } from '../../../report/table';
import type { FitContext } from '../../kind';
import type { Fit } from '../estimate/chain';
import { type Effects, isClear, medianInterval } from '../estimate/effects';
import { lucas, policyBreaks, TEST_LEVEL } from '../estimate/side-fits/lucas';
import { known } from '../model/market';
import type { Break } from '../model/equations';
import { responseName, usualStep } from '../estimate/readings';
import { toModel } from '../model/scale';

interface Lever {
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

function leversOf({ market, model, draws }: Fit, { changes, bases, intervals }: Effects): Lever[] {
  return model.equations.flatMap((equation) => {
    const { product: j, scale } = equation;
    const product = market.products[j];
    if (!(intervals[j].upper < 0) || product.end < model.length) return [];
    const own = equation.responses.filter(({ from }) => from === j);
    return own.map((response): Lever => {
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
  fit: Fit,
  effects: Effects,
  stretch: string,
  context: FitContext,
  until: number,
): Promise<Table> {
  const levers = leversOf(fit, effects);
  const breaks = levers.flatMap((lever) => (isClear(lever.effect) ? (lever.breaks ?? []) : []));
  const stage = 'Testing whether responses are stable';
  const inputs = breaks.length > 0 ? [breaks] : [];
  const [chances = []] = await Promise.all(context.start({ stage, task: lucas, shared: fit.market, inputs, until }));
  const rows = levers.map((lever) => {
    const own = lever.breaks ?? [];
    // The level is shared among a lever's breaks, so that looking at more of them does not fail it more often.
    const shifted = own.some((one) => chances[breaks.indexOf(one)] < TEST_LEVEL / own.length);
    const refusal = [
      [!isClear(lever.effect), 'No advice: no clear long-run effect'],
      [!lever.breaks, 'No advice: too few periods to test the response'],
      [shifted, 'No advice: the response changed when the policy did'],
    ].find(([applies]) => applies)?.[1];
    return {
      ...lever,
      ...(refusal ? { estimate: null, lower: null, upper: null } : lever.change),
      effect: lever.effect.estimate,
      policyChanges: lever.breaks?.length ?? null,
      verdict: refusal ?? (lever.withinData ? 'Within the range seen' : 'Beyond the range seen: treat with care'),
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
      estimate: ['Change needed', 'number'],
      lower: ['Lower 90%', 'number'],
      upper: ['Upper 90%', 'number'],
      verdict: 'Verdict',
      loss: ['Loss', 'number'],
      effect: ['Long-run effect', 'number'],
      usual: ['Mean level', 'number'],
      policyChanges: ['Policy changes', 'integer'],
    },
    rows,
  );
}
