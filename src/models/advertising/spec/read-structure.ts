// Which form the model has: the default one, or Bruce's.
import { refuse, warning } from '../../../common/problem';
import { counted, listed, quoted } from '../../../common/words';
import { LAGS } from '../../../components/adstock';
import { CURVES } from '../../../components/saturation';
import type { PrepareContext } from '../../../fitting/kind';
import type { Structure } from '../model/campaign';
import type { Themes } from './read-themes';
import type { Settings } from './schema';
import type { Series } from './series';

/** Themes squared times periods, for the models in which each theme's effect must be replayed with all the others. */
const MOST_WORK = 400_000;
/** Regions times themes times periods. */
const MOST_CELLS = 1_500_000;
const BRUCE = ['stock', 'forgetting', 'wearout', 'pooling', 'interaction'] as const;

/** Four weeks of days, six weeks, or two months. */
const longestDelayOf = ({ perYear = 52 }: Series): number =>
  perYear > 100 ? 28 : Math.max(1, Math.min(6, Math.ceil(perYear / 7)));

function mixStructure(series: Series, { themes, blocks }: Themes, { dynamics, data }: Settings): Structure {
  const {
    unit,
    saturation: curve = unit ? 'logarithmic' : 'hill',
    adstock: lag = 'delayed',
    proportional,
  } = dynamics.values;
  if (unit && curve !== 'logarithmic')
    refuse('conflicting-keys', 'unit belongs to the logarithmic curve. Remove unit or saturation.', {
      span: dynamics.spanOf('unit'),
    });
  if (series.regions.length * themes.length * series.periods > MOST_CELLS) {
    const message = `${counted(series.regions.length, 'region')} by ${counted(themes.length, series.noun)} by ${counted(series.periods, series.calendar.unit)} is past the limit of ${counted(MOST_CELLS, 'cell')}. Use longer periods, or add small regions or ${series.noun}s together.`;
    refuse('too-large', message, { span: data.spanOf('region') });
  }
  const longestDelay = longestDelayOf(series);
  for (const block of blocks) {
    if (block && (block.values.delay?.to ?? 0) > longestDelay) {
      const message = `An effect can arrive at most ${counted(longestDelay, series.calendar.unit)} late. For more, use fill(lag(…), 0) as the ${series.noun}.`;
      refuse('out-of-range', message, { span: block.spanOf('delay') });
    }
  }
  const having = (has: (i: number) => unknown): number[] => [...themes.keys()].filter(has);
  const form = {
    lag,
    longestDelay,
    order: dynamics.values.order ?? (unit || curve === 'linear' ? 'saturation-first' : undefined),
    proportional,
    drifting: having((i) => blocks[i]?.values.drift),
    withFrequency: having((i) => themes[i].frequency),
  };
  return { form, curve, shared: false, dynamic: false, wearout: false, pooling: 'none', interaction: false };
}

/** Refuses what only the default model has. */
function checkBruce({ blocks }: Themes, { dynamics, noise, baseline }: Settings): void {
  const { adstock, order, proportional } = dynamics.values;
  const others = [
    adstock === 'delayed' && { key: 'adstock', span: dynamics.spanOf('adstock') },
    order === 'adstock-first' && { key: 'order', span: dynamics.spanOf('order') },
    proportional && { key: 'proportional', span: dynamics.spanOf('proportional') },
    baseline.values.peaks && { key: 'peaks', span: baseline.spanOf('peaks') },
    ...(['heavyTails', 'grows'] as const).map((key) => noise.values[key] && { key, span: noise.spanOf(key) }),
    ...blocks.flatMap((block) =>
      (['drift', 'reach', 'frequency'] as const).map((key) => block?.values[key] && { key, span: block.spanOf(key) }),
    ),
  ];
  for (const other of others) {
    if (other)
      refuse(
        'conflicting-keys',
        `Bruce’s dynamics keep that paper’s form, which has no such ${other.key}. Remove one or the other.`,
        {
          span: other.span,
        },
      );
  }
}

function refuseRegions({ regions }: Series, { dynamics, data, estimate }: Settings, bruce: boolean): void {
  if (regions.length === 0) return;
  if (bruce || estimate.values.compare) {
    const span = bruce
      ? dynamics.spanOf(BRUCE.findLast((key) => dynamics.given(key)) ?? 'stock')
      : estimate.spanOf('compare');
    const message = `Bruce’s dynamics follow the goodwill of one market, and cannot be shared by regions. Remove ${bruce ? 'them' : 'compare'}, or replace region with aggregate = "sum".`;
    refuse('conflicting-keys', message, { span });
  }
  if (data.values.instruments.length > 0) {
    const message =
      'instruments correct one market’s price. With regions, national demand is set aside anyway. Remove instruments.';
    refuse('conflicting-keys', message, { span: data.spanOf('instruments') });
  }
}

export function readStructure(series: Series, found: Themes, settings: Settings, context: PrepareContext): Structure {
  const { themes, blocks } = found;
  const { dynamics, data, estimate } = settings;
  const { saturation: curve, stock, forgetting, wearout, pooling, interaction } = dynamics.values;
  const dynamic = forgetting === 'dynamic';
  if (dynamic && stock === 'per-theme' && dynamics.given('stock')) {
    const message =
      'Dynamic forgetting acts on one shared goodwill. Write stock = "shared", or forgetting = "constant".';
    refuse('conflicting-keys', message, { span: dynamics.spanOf('stock') });
  }
  const shared = dynamic || stock === 'shared';
  const bruce = shared || wearout || pooling !== 'none' || interaction;
  refuseRegions(series, settings, bruce);
  const unused = (message: string, span: Settings['data']['span']): void =>
    context.report(warning('unused-setting', message, { span }));
  const alone = themes.length === 1;
  if (alone && (pooling !== 'none' || interaction))
    unused(
      `Pooling and interaction need two ${series.noun}s, so they are left out.`,
      dynamics.spanOf(interaction ? 'interaction' : 'pooling'),
    );
  const forgets = dynamic || estimate.values.compare;
  if (data.values.rivals && !forgets)
    unused(
      'rivals act only on dynamic forgetting. Set forgetting = "dynamic", or move them to controls.',
      data.spanOf('rivals'),
    );
  const restless = themes.filter(({ exposure }) => exposure.subarray(0, series.periods).every((value) => value > 0));
  if (wearout && restless.length > 0) {
    const message = `Wear-out is learnt from breaks, and there are none in ${listed(restless.map(({ label }) => quoted(label)))}. Quality there can only fall, which is hard to tell from a trend.`;
    context.report(warning('never-off-air', message, { span: dynamics.spanOf('wearout') }));
  }
  const follows = wearout || pooling !== 'none' || interaction || forgets;
  if (follows && themes.length ** 2 * series.periods > MOST_WORK) {
    const message = `Wear-out, pooling, interaction and dynamic forgetting would take hours for ${counted(themes.length, series.noun)} over ${counted(series.periods, series.calendar.unit)}. Add small ${series.noun}s together, or use longer periods.`;
    refuse('too-large', message, { span: dynamics.span });
  }
  if (bruce) checkBruce(found, settings);
  const structure: Structure = bruce
    ? {
        ...(curve && { curve }),
        shared,
        dynamic,
        wearout,
        pooling: alone ? 'none' : pooling,
        interaction: interaction && !alone,
      }
    : mixStructure(series, found, settings);
  const shapes = {
    ...CURVES[structure.curve ?? 'logarithmic'].parameters,
    ...LAGS[structure.form?.lag ?? 'geometric'].parameters,
  };
  for (const block of blocks) {
    if (block?.values.emotional && !forgets)
      unused('emotional acts only on dynamic forgetting. Set forgetting = "dynamic".', block.spanOf('emotional'));
    if (block?.values.halfLife && shared)
      unused(
        `With a shared stock, no ${series.noun} has a half-life of its own. Remove halfLife.`,
        block.spanOf('halfLife'),
      );
    for (const key of ['delay', 'halfSaturation', 'slope'] as const)
      if (block?.values[key] && !(key in shapes))
        unused(`The curve and adstock of this model have no ${key}. Remove it.`, block.spanOf(key));
  }
  return structure;
}
