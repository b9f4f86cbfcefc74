// The simulator and the best product, as parts of a report.
import { counted, listed } from '../../../../common/words';
import type { Figure } from '../../../../report/figures';
import { formatInterval, signed } from '../../../../report/format';
import { BOUNDS, intervalHeadings } from '../../../../report/intervals';
import { labelOf, type Naming } from '../../../../report/naming';
import { merged, type Part, verdict } from '../../../../report/parts';
import type { HeadlineFigure, Item } from '../../../../report/report';
import { tableOf } from '../../../../report/table';
import type { BestLine } from '../../decide/market/best-line';
import { ourTotal } from '../../decide/market/simulate';
import {
  curvesView,
  segmentsView,
  sharesView,
  type Simulated,
  simulated,
  sourcesView,
  untestedText,
} from '../../decide/market/views';
import { amountIn, perBuyers, points, profileInWords } from '../../decide/market/words';
import type { Study } from '../../estimate/survey/study';
import { isClear } from '../../model/draws';
import type { Goal, ProductMarket } from '../../model/survey/products';
import { levelName, testedRange } from '../../model/survey/profiles';
import { summaryOf } from '../../model/survey/tastes';

const MOST_TRACED = 12;
const [MAYBE_BEST, SURELY_BEST] = [0.05, 0.9];

const texts = (sentences: readonly string[]): Item[] => sentences.map((text) => ({ type: 'text', text }));

function leaderOf({ market, tastes, naming, shares }: Simulated): {
  ranked: number[];
  sentence: string;
  verdict: string;
} {
  const estimates = market.products.map((_, j) => summaryOf(tastes, shares[j]).estimate);
  const ranked = [...estimates.keys()].sort((a, b) => estimates[b] - estimates[a]);
  const [first, second] = ranked.map((j) => labelOf(naming, market.products[j].name));
  if (ranked.length < 2)
    return {
      ranked,
      sentence: `${first} is simulated with no rival, so its share is the most that it could win.`,
      verdict: first,
    };
  const ahead = isClear(
    summaryOf(
      tastes,
      shares[ranked[0]].map((share, draw) => share - shares[ranked[1]][draw]),
    ),
  );
  const sentence = ahead
    ? `${first} is preferred most, clearly ahead of ${second}.`
    : `${first} and ${second} are preferred most, and either may lead.`;
  return { ranked, sentence, verdict: ahead ? first : 'unclear' };
}

export function reportMarket({ tastes, best }: Study, market: ProductMarket, naming: Naming): Part {
  const { products } = market;
  if (products.length === 0) return {};
  const all = simulated(market, tastes, naming);
  const leader = leaderOf(all);
  // The first screen's table is then of another market, with the best product in it.
  const [today, opening] = best && !products.some(({ isNew }) => isNew) ? [' today', 'In today’s market, '] : ['', ''];
  const urgency = (j: number): number => 2 * Number(products[j].isNew) + Number(products[j].ours);
  const order = leader.ranked.toSorted((a, b) => urgency(b) - urgency(a));
  const sources = sourcesView(all, order.slice(0, MOST_TRACED));
  const [shares, segments, curves] = [sharesView(all), segmentsView(all), curvesView(all, order)];
  const shareOf = (j: number): HeadlineFigure => ({
    label: `Share of ${labelOf(naming, products[j].name)}${today}`,
    ...summaryOf(tastes, all.shares[j]),
    format: 'percent',
  });
  const earned = (['profit', 'revenue'] as const)
    .map((measure): HeadlineFigure => ({
      label: `Our ${measure}${today && `${today},`} ${perBuyers(market)}`,
      ...summaryOf(tastes, ourTotal(market, tastes, all.shares, measure)),
      format: 'money',
    }))
    .find(({ estimate }) => Number.isFinite(estimate) && estimate !== 0);
  const untested = untestedText(market, naming);
  const described = tableOf(
    { name: 'products', title: 'The products' },
    { product: 'Product', levels: 'Levels', ours: 'Ours', new: 'New' },
    products.map(({ name, profile, ours, isNew }) => ({
      product: name,
      levels: profileInWords(naming, market.space, profile),
      ours,
      new: isNew,
    })),
  );
  const listing: Item[] = market.space.attributes.length > 1 ? [{ type: 'table', table: described.name }] : [];
  const launches = sources.sentences.filter((_, i) => products[order[i]].isNew);
  return merged([
    {
      headline: [shareOf(order[0]), ...(earned ? [earned] : order.slice(1, 2).map(shareOf))],
      decisions: [{ subject: 'Most preferred', verdict: leader.verdict }],
      findings: [[...launches.slice(0, 1), opening + leader.sentence].join(' ')],
      main: shares.figures[0],
      tables: [...[shares, sources, curves, segments].flatMap(({ tables }) => tables), described],
      sections: [
        {
          title: 'Simulator',
          items: [
            { type: 'table', table: 'simulator' },
            ...listing,
            ...texts([leader.sentence, ...launches]),
            ...sources.figures,
            ...curves.figures,
            ...segments.figures,
          ],
        },
      ],
    },
    untested
      ? verdict('beyond-data', {
          verdict: 'caution',
          title: 'Some products go beyond what was tested',
          text: untested,
          weight: 6,
        })
      : {},
  ]);
}

function edgeCheck({ market, lines }: BestLine, { measure, options }: Goal): Part {
  const { price, attributes } = market.space;
  if (
    measure === 'share' ||
    options[price].length < 2 ||
    !lines[0].profiles.some((profile) => profile[price] >= testedRange(attributes[price])[1])
  )
    return {};
  const text =
    'A higher one may earn more, or people may mind a price less in a survey than in a shop. Test it before you set it.';
  return verdict('price-at-edge', {
    verdict: 'caution',
    title: 'The best price is the highest that was tested',
    text,
    weight: 2,
  });
}

/** How its likeliest rivals differ, if one may well be the better. */
function runnerUp({ lines: [first, ...others], market: { space } }: BestLine, naming: Naming): string {
  if (others.length === 0 || first.chanceBest > SURELY_BEST) return '';
  const [own, ...rivals] = [
    first,
    ...others
      .toSorted((a, b) => b.chanceBest - a.chanceBest)
      .filter(({ chanceBest }, i) => i === 0 || chanceBest >= MAYBE_BEST),
  ].map(({ profiles }) => profiles.flatMap((profile) => profileInWords(naming, space, profile).split(', ')));
  const changes = rivals.map((rival) => rival.filter((level, i) => level !== own[i]));
  if (first.profiles.length > 1 || changes[0].length > 2) return ' Some others may do as well.';
  const singles = changes.filter(({ length }) => length === 1).flat();
  return ` With ${changes[0].length === 1 ? singles.slice(0, 3).join(' or ') : listed(changes[0])} instead, it may do as well.`;
}

export function reportBest({ best, survey: { goal }, tastes }: Study, naming: Naming): Part {
  if (!best || !goal) return {};
  const { market, lines, optimism, tried, exhaustive } = best;
  const { space } = market;
  const { measure, size, replaced } = goal;
  const [{ gain }] = lines;
  const noun = size > 1 ? 'line' : 'product';
  const format = measure === 'share' ? points : amountIn(naming, measure);
  const unit = measure === 'share' ? 'points' : perBuyers(market);
  const described = lines.map(({ profiles }) =>
    profiles.map((profile) => profileInWords(naming, space, profile)).join('; and '),
  );
  const own = [...market.products.keys()].slice(-size);
  const all = simulated(market, tastes, naming);
  const [shares, sources] = [
    sharesView(all, 'bestMarket', `Shares with the best ${noun}`),
    sourcesView(all, own, 'bestSources'),
  ];
  const ranking = tableOf(
    {
      name: 'bestLines',
      title: `The best ${noun}s for ${measure}`,
      caption: `What each adds to the ${measure} of all our products${measure === 'share' ? '' : `, ${unit}`}.`,
    },
    {
      rank: ['Rank', 'integer'],
      levels: 'Levels',
      ...intervalHeadings('Gain', measure === 'share' ? 'percent' : 'number'),
      chanceBest: ['Chance of being best', 'percent'],
    },
    lines.map((line, i) => ({ rank: i + 1, levels: described[i], ...line.gain, chanceBest: line.chanceBest })),
  );
  const levels = tableOf(
    { name: 'bestProducts', title: `The levels of the best ${noun}` },
    { product: 'Product', attribute: 'Attribute', level: 'Level' },
    own.flatMap((j) =>
      space.attributes.map((attribute, a) => ({
        product: market.products[j].name,
        attribute: attribute.name,
        level: levelName(attribute, market.products[j].profile[a]),
      })),
    ),
  );
  const figure: Figure = {
    type: 'intervals',
    title: ranking.title,
    caption: ranking.caption,
    table: ranking.name,
    label: 'levels',
    value: 'estimate',
    ...BOUNDS,
    reference: 0,
  };
  const pays = gain.lower > 0 ? 'gains' : gain.upper < 0 ? 'loses' : 'unclear';
  const instead = replaced.length > 0 ? `, in place of ${listed(replaced.map((name) => labelOf(naming, name)))},` : '';
  const outlook = {
    gains: `It clearly adds ${measure}${measure === 'profit' ? ', before fixed costs' : ''}`,
    loses: `Even so it loses ${measure}, so keep the market as it is`,
    unclear: `It may add no ${measure} at all`,
  }[pays];
  const method = [
    `It adds ${formatInterval(gain, (value) => signed(value, format))} ${unit}, if rivals stay as they are.`,
    exhaustive
      ? `All ${counted(tried, noun)} that are allowed were tried.`
      : `A search from several starts tried ${counted(tried, noun)}, so a better one may exist.`,
    `Half of the draws chose it, and the other half scored it.${optimism > 0 ? ` The best of many tends to flatter itself, so ${format(optimism)} is taken off each gain; the shares below have no such allowance.` : ''}`,
    ...(space.untested.length > 0 ? ['Levels that the survey never showed together were not combined.'] : []),
  ];
  return merged([
    {
      headline: [
        {
          label: `Gain in ${measure} from the best ${noun}${measure === 'share' ? '' : `, ${unit}`}`,
          ...gain,
          format: measure === 'share' ? 'percent' : 'money',
          signed: true,
        },
      ],
      decisions: [
        { subject: `Best ${noun}`, verdict: described[0] },
        { subject: `Launching the best ${noun}`, verdict: pays },
      ],
      findings: [
        `For ${measure}, the best ${noun}${instead} is ${described[0]}. ${outlook}.${pays === 'gains' ? runnerUp(best, naming) : ''}`,
      ],
      summary: { bestGain: gain.estimate, optimism },
      main: shares.figures[0],
      tables: [levels, ranking, ...shares.tables, ...sources.tables],
      sections: [
        {
          title: `Best ${noun}`,
          items: [
            ...texts([method.join(' ')]),
            figure,
            { type: 'table', table: ranking.name },
            { type: 'table', table: 'bestMarket' },
            ...texts(sources.sentences),
            ...sources.figures,
          ],
        },
      ],
    },
    edgeCheck(best, goal),
  ]);
}
