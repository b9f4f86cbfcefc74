// The review of past deals, and the baselines that they are measured from.
import { counted, listed } from '../../../../common/words';
import type { Interval } from '../../../../inference/mcmc/diagnostics';
import type { Figure } from '../../../../report/figures';
import { formatInteger, formatPercent } from '../../../../report/format';
import { boundHeadings, BOUNDS, intervalHeadings } from '../../../../report/intervals';
import type { Part } from '../../../../report/parts';
import { type Cell, type Heading, tableOf } from '../../../../report/table';
import type { Baseline, DealResult } from '../../decide/past-deals';
import { AFTER } from '../../model/shelf/records';
import { boundsOf, totalOf } from '../../model/shelf/uncertain';
import { asTexts, verdictOn } from '../reading';
import { capitalised, change, moneyChange } from '../words';
import { figureCells, figureHeadings, goalOf, summed } from './deal-columns';
import { dealCells, dealHeadings, dealName, itemNames, supportName, type NamedProblem } from './names';

/** With more rows, a table is left out of the JSON. */
const BULKY = 5000;
const FEWEST_TO_COMPARE = 5;
const GROUPINGS = ['category', 'depth', 'support'] as const;

interface Group {
  readonly by: (typeof GROUPINGS)[number];
  readonly name: string;
  readonly deals: readonly DealResult[];
}

/** In steps of 10%, and with 0 for no cut. A cut that was rounded to a cent stays in its step. */
const depthStep = ({ depth }: DealResult): number =>
  depth < 0.02 ? 0 : 1 + Math.min(4, Math.floor(10 * depth + 0.05));
const DEPTHS = ['no cut', 'under 10% off', '10 to 19% off', '20 to 29% off', '30 to 39% off', '40% off or more'];

function groupsOf(problem: NamedProblem, deals: readonly DealResult[]): Group[] {
  const categories = problem.assortment.categories.map(({ name }) => name);
  const supports = deals.map((deal) => supportName(problem, deal));
  const groupings = {
    category: [categories, deals.map(({ item }) => categories[item])],
    depth: [DEPTHS, deals.map((deal) => DEPTHS[depthStep(deal)])],
    support: [[...new Set(supports)].sort(), supports],
  };
  return GROUPINGS.flatMap((by) => {
    const [names, ofDeals] = groupings[by];
    return names.map((name) => ({ by, name, deals: deals.filter((_, i) => ofDeals[i] === name) }));
  }).filter((group) => group.deals.length > 0);
}

/** Where the extra units came from, where they plainly were extra. */
function sources({ assortment: { unit } }: NamedProblem, deals: readonly DealResult[]): string[] {
  const during = boundsOf(summed(deals, 'during'));
  if (!(during.lower > 0)) return [];
  const lost = (figure: 'brand' | 'rivals' | 'after'): number =>
    Math.round((-100 * summed(deals, figure)[0]) / during.estimate);
  const [brand, rivals, after] = [lost('brand'), lost('rivals'), lost('after')];
  const parts: [number, string][] = [
    [brand, 'from the brand’s other items'],
    [rivals, brand === 0 ? 'from other categories' : 'from rivals'],
    [after, `from later ${unit}s`],
  ];
  const taken = parts.filter(([units]) => units > 0).map(([units, source]) => `${units} ${source}`);
  const net = 100 - brand - rivals - after;
  const rest = `total sales ${net < 0 ? 'fell' : 'rose'} by ${Math.abs(net)}`;
  return [
    `For every 100 extra units sold on deal, ${taken.length > 0 ? `${listed(taken).replace(' ', ' came ')}; ` : ''}${rest}.`,
  ];
}

const gainOf = (problem: NamedProblem, deals: readonly DealResult[]): Interval =>
  boundsOf(summed(deals, goalOf(problem).figure));

const inWords = ({ assortment, naming }: NamedProblem, gain: Interval): string =>
  assortment.hasCost ? moneyChange(gain, naming) : change(gain);

/** The depth whose average deal did best, where it plainly gained. */
function bestTerms(problem: NamedProblem, groups: readonly Group[]): string[] {
  const depths = groups.filter(({ by, deals }) => by === 'depth' && deals.length >= FEWEST_TO_COMPARE);
  const means = depths.map(({ deals }) => boundsOf(totalOf([summed(deals, goalOf(problem).figure)], 1 / deals.length)));
  const best = means.findIndex(({ estimate }) => means.every((other) => other.estimate <= estimate));
  return depths.length > 1 && means[best].lower > 0
    ? [`Those at ${depths[best].name} did best, with ${inWords(problem, means[best])} each.`]
    : [];
}

const howMany = ({ length }: readonly DealResult[]): string => (length > 0 ? formatInteger(length) : 'none');

/** The verdict, and the sentences that open its tab. */
function reviewOf(problem: NamedProblem, ranked: readonly DealResult[]): Part & { texts: string[] } {
  const { name } = goalOf(problem);
  const { hasCost } = problem.assortment;
  const gain = (deals: readonly DealResult[]): Interval => gainOf(problem, deals);
  const [won, lost] = [
    ranked.filter((deal) => gain([deal]).lower > 0),
    ranked.filter((deal) => gain([deal]).upper < 0),
  ];
  const [good, bad] = hasCost ? ['paid', 'lost money'] : ['raised total sales', 'lowered total sales'];
  const hasSupplier = problem.records.items[0].supplierCost !== undefined;
  const supplier = hasSupplier
    ? ` The suppliers’ profit changed by ${moneyChange(boundsOf(summed(ranked, 'supplier')), problem.naming)}.`
    : '';
  const counts = `${howMany(won)} clearly ${good}, and ${howMany(lost)} clearly ${hasCost ? bad : 'lowered them'}`;
  const overall = `The ${counted(ranked.length, 'past deal')} changed ${hasSupplier ? 'the retailer’s ' : ''}${name} by ${inWords(problem, gain(ranked))}: ${counts}.${supplier}`;

  const groups = groupsOf(problem, ranked);
  const items = groups
    .filter(({ by }) => by === 'category')
    .map(({ deals }) => ({ item: deals[0].item, ...gain(deals) }));
  const best = items.toSorted((a, b) => b.estimate - a.estimate);
  const byItem = (most: number): string[] => {
    const sides = [
      { did: good, some: best.filter(({ lower }) => lower > 0) },
      { did: bad, some: best.filter(({ upper }) => upper < 0).reverse() },
    ].flatMap(({ did, some }) =>
      some.length > 0
        ? `${did} on ${itemNames(
            problem,
            some.map(({ item }) => item),
            most,
          )}`
        : [],
    );
    return sides.length > 0 ? [`Taken together, deals ${sides.join('; they ')}.`] : [];
  };
  return {
    headline: [{ label: `Past deals: ${name}`, ...gain(ranked), format: hasCost ? 'money' : 'number', signed: true }],
    decisions: items.map((own) => ({
      subject: `Past deals on ${itemNames(problem, [own.item])}`,
      verdict: verdictOn(own, hasCost),
    })),
    findings: [`Of ${counted(ranked.length, 'past deal')}, ${counts}.`, ...byItem(2)],
    texts: [
      [overall, ...sources(problem, ranked)].join(' '),
      [
        ...byItem(4),
        ...bestTerms(problem, groups),
        `The best single deal was ${dealName(problem, ranked[0])}: ${inWords(problem, gain([ranked[0]]))}.`,
        ...(hasCost ? [] : ['More sales need not be more profit: name a cost column to see that.']),
      ].join(' '),
    ],
  };
}

/** Deals on the `doubted` categories are listed, but no verdict counts them. */
export function pastDealsPart(problem: NamedProblem, deals: readonly DealResult[], doubted: readonly number[]): Part {
  const { figure, name } = goalOf(problem);
  const { unit } = problem.assortment;
  const ranked = deals.toSorted((a, b) => b.figures[figure][0] - a.figures[figure][0]);
  const groups = groupsOf(problem, ranked);
  const caption = `Each deal is set against the same ${unit}s without it, on all categories and with the ${counted(AFTER, unit)} after.`;
  const figures = figureHeadings(problem, ranked);
  const byDeal: Record<string, Heading> = {
    rank: ['Rank', 'integer'],
    ...dealHeadings(problem),
    ...figures,
    stores: ['Stores', 'integer'],
  };
  const byGroup: Record<string, Heading> = { by: 'By', group: 'Deals', deals: ['Number', 'integer'], ...figures };
  const picture: Figure = {
    type: 'intervals',
    title: `What past deals did to ${name}`,
    caption: `Added up over the deals of each row. ${caption}`,
    table: 'dealSummary',
    pickers: [{ column: 'by', label: 'By' }],
    label: 'group',
    value: 'estimate',
    ...BOUNDS,
    reference: 0,
    empty: 'No deals were found.',
  };
  const believed = ranked.filter(({ item }) => !doubted.includes(item));
  const none = `No deals were found: no price fell ${formatPercent(problem.terms.smallestCut)} or more below its regular level and came back, and nothing was promoted.`;
  const { texts, ...review } =
    believed.length > 0 ? reviewOf(problem, believed) : { texts: [], findings: ranked.length > 0 ? [] : [none] };
  if (believed.length < ranked.length)
    texts.unshift(
      `No verdict counts the deals on ${itemNames(problem, doubted)}, whose price does not behave as a price. Do not plan by their rows.`,
    );
  return {
    ...review,
    summary: { pastDeals: ranked.length },
    tables: [
      tableOf(
        { name: 'pastDeals', title: `Past deals, by their effect on ${name}`, caption, bulky: ranked.length > BULKY },
        byDeal,
        ranked.map((deal, i): Record<string, Cell> => ({
          rank: i + 1,
          ...dealCells(problem, deal),
          ...figureCells(problem, [deal]),
          stores: deal.stores.length,
        })),
      ),
      tableOf(
        { name: 'dealSummary', title: 'Past deals by category, depth and support', caption },
        byGroup,
        groups.map((group): Record<string, Cell> => ({
          by: group.by,
          group: group.name,
          deals: group.deals.length,
          ...figureCells(problem, group.deals),
        })),
      ),
    ],
    main: picture,
    sections: [
      {
        title: 'Past deals',
        items:
          ranked.length > 0
            ? [
                ...asTexts(texts),
                picture,
                { type: 'table', table: 'pastDeals' },
                { type: 'table', table: 'dealSummary' },
              ]
            : asTexts([none]),
      },
    ],
  };
}

export function baselinesPart({ assortment, records }: NamedProblem, baselines: readonly Baseline[]): Part {
  const rows = baselines.flatMap(({ sales, incremental }, item) =>
    incremental.flatMap((figure, t) => {
      const extra = boundsOf(figure);
      const baseline = {
        baseline: sales[t] - extra.estimate,
        baselineLower: Math.max(0, sales[t] - extra.upper),
        baselineUpper: sales[t] - extra.lower,
      };
      return sales[t] > 0
        ? [
            {
              category: assortment.categories[item].name,
              period: records.labels[t],
              sales: sales[t],
              ...baseline,
              ...extra,
            },
          ]
        : [];
    }),
  );
  const caption =
    'The baseline is what a category would have sold with no deals of its own. After a deal, sales can dip below it.';
  const lines = {
    type: 'lines',
    table: 'baselines',
    pickers: [{ column: 'category', label: 'Category' }],
    x: 'period',
  } satisfies Partial<Figure>;
  return {
    tables: [
      tableOf(
        { name: 'baselines', title: 'Baseline and incremental sales', caption, bulky: rows.length > BULKY },
        {
          category: 'Category',
          period: capitalised(assortment.unit),
          sales: ['Sales', 'number'],
          baseline: ['Baseline', 'number'],
          baselineLower: boundHeadings().lower,
          baselineUpper: boundHeadings().upper,
          ...intervalHeadings('Incremental'),
        },
        rows,
      ),
    ],
    sections: [
      {
        title: 'Baselines',
        items: [
          {
            ...lines,
            title: 'Sales and their baseline',
            caption,
            axis: 'Sales',
            layers: [{ y: 'sales' }, { y: 'baseline', lower: 'baselineLower', upper: 'baselineUpper' }],
          },
          {
            ...lines,
            title: 'Incremental sales',
            axis: 'Sales less the baseline',
            layers: [{ y: 'estimate', ...BOUNDS }],
          },
        ],
      },
    ],
  };
}
