import { counted, listed } from '../../../common/words';
import type { Figure, Picker } from '../../../report/figures';
import { BOUNDS, intervalHeadings } from '../../../report/intervals';
import { labelOf, type Naming } from '../../../report/naming';
import { merged, type Part, verdict } from '../../../report/parts';
import type { Item, Warning } from '../../../report/report';
import { type Table, tableOf } from '../../../report/table';
import { expansionOf, type Gain, nameOfSource } from '../decide/gains';
import type { ChoiceFit } from '../estimate/fitted';
import { spillsOver } from '../model/utility';
import type { PreparedChoice } from '../spec/prepare';
import { nestCheck } from './nests';

/** Tables longer than this stay out of the JSON output. */
const MOST_PLAIN_ROWS = 5000;

export const SOURCE_HEADINGS = {
  term: 'Instrument',
  alternative: 'Used by',
  source: 'Gain comes from',
  ...intervalHeadings('Share of the gain', 'percent'),
  clear: 'Gain is clear',
} as const;

const about = (
  { market }: ChoiceFit,
  { attribute, mover, clear }: Gain,
): { term: string; alternative: string; clear: boolean } => ({
  term: market.attributes[attribute].name,
  alternative: market.utility.alternatives[mover],
  clear,
});

export function sourceRows(
  fitted: ChoiceFit,
  gains: readonly Gain[],
): Record<keyof typeof SOURCE_HEADINGS, string | number | boolean>[] {
  const { outside } = fitted.market.utility;
  return gains.flatMap((gain) =>
    gain.sources
      .toSorted((a, b) => Number(b.source === outside) - Number(a.source === outside))
      .map((part) => ({ ...about(fitted, gain), ...part, source: nameOfSource(fitted, part.source) })),
  );
}

export function moverPicker({ market, perturbations }: ChoiceFit, focus: number): Picker {
  const { alternatives } = market.utility;
  return {
    column: 'alternative',
    label: 'Used by',
    options: perturbations.movers.map((one) => alternatives[one]),
    initial: alternatives[focus],
  };
}

export const NO_CLEAR_GAIN = 'No instrument has a clear effect on this alternative’s sales.';

function tablesOf(fitted: ChoiceFit, gains: readonly Gain[]): Table[] {
  const sources = sourceRows(fitted, gains);
  const elasticities = gains.flatMap((gain) => {
    const { term, alternative: from } = about(fitted, gain);
    return gain.elasticities?.map((found, to) => ({ term, from, to: nameOfSource(fitted, to), ...found })) ?? [];
  });
  const expansion = gains.flatMap((gain) => {
    const part = expansionOf(fitted, gain);
    return part ? [{ ...about(fitted, gain), ...part, stealing: 1 - part.estimate }] : [];
  });
  const { term, alternative, clear } = SOURCE_HEADINGS;
  return [
    tableOf(
      {
        name: 'sources',
        title: 'Where each gain comes from',
        caption:
          'When an alternative moves an instrument by 1% on every occasion. A source below 0 gains too. "outside" is buying nothing.',
        bulky: sources.length > 4 * MOST_PLAIN_ROWS,
      },
      SOURCE_HEADINGS,
      sources,
    ),
    tableOf(
      { name: 'expansion', title: 'Growing the category against stealing share' },
      {
        term,
        alternative,
        ...intervalHeadings('New to the category', 'percent'),
        stealing: ['From rivals', 'percent'],
        clear,
      },
      expansion,
    ),
    tableOf(
      { name: 'elasticities', title: 'Own and cross elasticities', bulky: elasticities.length > MOST_PLAIN_ROWS },
      { term, from: 'Used by', to: 'Sales of', ...intervalHeadings('Elasticity') },
      elasticities,
    ),
  ];
}

function warningsOf(fitted: ChoiceFit, gains: readonly Gain[], naming: Naming): Warning[] {
  const { utility } = fitted.market;
  const unclear = gains.filter(({ clear }) => !clear).map((gain) => about(fitted, gain));
  const terms = [...new Set(unclear.map(({ term }) => term))].map(
    (term) =>
      `${labelOf(naming, term)} (${listed(
        unclear.filter((one) => one.term === term).map(({ alternative }) => labelOf(naming, alternative)),
        { most: 4 },
      )})`,
  );
  const { length } = fitted.perturbations.movers;
  return [
    ...(terms.length > 0
      ? [
          {
            code: 'unclear-gain',
            message: `The effect on own sales may be 0 for ${listed(terms)}. Their sources are shares of a gain that may not exist, so the pictures leave them out.`,
          },
        ]
      : []),
    ...(length < utility.alternatives.length - Number(utility.outside >= 0)
      ? [
          {
            code: 'many-alternatives',
            message: `Sources and elasticities are given for the ${counted(length, 'most chosen alternative')}. Set focus to include another.`,
          },
        ]
      : []),
  ];
}

function spilloverCheck({ ingredients }: PreparedChoice, fitted: ChoiceFit): Part {
  const { market, flexible, replaces, shownNests } = fitted;
  if (shownNests?.fitted) return {};
  if (replaces) {
    const message = `The data show spillovers, which the ${replaces} rules out, so a model with them gives the answer. To keep the ${replaces}, set spillover = [].`;
    return { warnings: [{ code: 'spillovers-found', message }] };
  }
  if (flexible) {
    const text = 'The intervals of the sources and scenarios allow for those that the data cannot rule out.';
    return { checks: [{ verdict: 'good', title: 'The data show no spillovers', text }] };
  }
  const { outside, alternatives } = market.utility;
  if (outside < 0 || alternatives.length === 2 || spillsOver(market.utility)) return {};
  const { utility, estimate } = ingredients.settings;
  const advice = utility.given('spillover')
    ? 'To let the data say, list instruments under spillover, or remove that setting.'
    : estimate.values.prior === 'bayesm'
      ? 'To let the data say, list instruments under spillover.'
      : 'Testing that takes a finished run, and instruments that vary over time.';
  return verdict('assumed-sources', {
    verdict: 'caution',
    title: 'The model assumes that no instrument spills over',
    text: `Each household then takes the gain of every instrument from the same places. ${advice}`,
    weight: 4,
  });
}

/** `inFull` says in words what the pictures show. */
export function reportSources(
  prepared: PreparedChoice,
  fitted: ChoiceFit,
  { gains, inFull }: { gains: readonly Gain[]; inFull: readonly string[] },
  naming: Naming,
): Part {
  const shown = {
    where: { clear: true },
    pickers: [moverPicker(fitted, prepared.focus)],
    empty: NO_CLEAR_GAIN,
    value: 'estimate',
  };
  const main: Figure = {
    ...shown,
    type: 'bars',
    title: 'Where each instrument’s gain comes from',
    caption:
      fitted.market.utility.outside >= 0
        ? '"outside" is new to the category; the rest is taken from rivals. A part below 0 is a rival that gains too.'
        : undefined,
    table: 'sources',
    label: 'term',
    series: 'source',
    stacked: true,
    ...BOUNDS,
  };
  const expansion: Item[] = [
    {
      ...shown,
      ...BOUNDS,
      type: 'intervals',
      title: 'How much of each gain is new to the category',
      table: 'expansion',
      label: 'term',
      reference: 0,
    },
  ];
  const flows: Item = {
    ...shown,
    ...BOUNDS,
    type: 'flows',
    title: 'From each source to each instrument',
    table: 'sources',
    from: 'source',
    to: 'term',
  };
  const heatmap: Item = {
    type: 'heatmap',
    title: 'Elasticities',
    caption: 'The percentage change in the sales of a column when a row raises the instrument by 1% on every occasion.',
    table: 'elasticities',
    pickers: [{ column: 'term', label: 'Instrument' }],
    x: 'to',
    y: 'from',
    value: 'estimate',
    ...BOUNDS,
  };
  const part: Part = {
    warnings: warningsOf(fitted, gains, naming),
    tables: tablesOf(fitted, gains),
    main: gains.length > 0 ? main : undefined,
    sections: [
      ...(gains.length > 0
        ? [
            {
              title: 'Sources',
              items: [
                ...(inFull.length > 0 ? [{ type: 'text', text: inFull.join(' ') } as const] : []),
                ...(fitted.market.utility.outside >= 0 ? expansion : []),
                flows,
                { type: 'table', table: 'sources' } as const,
              ],
            },
          ]
        : []),
      ...(gains.some(({ elasticities }) => elasticities) ? [{ title: 'Elasticities', items: [heatmap] }] : []),
    ],
  };
  return merged([spilloverCheck(prepared, fitted), nestCheck(fitted, naming), part]);
}
