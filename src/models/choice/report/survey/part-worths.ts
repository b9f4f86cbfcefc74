// What each level is worth: in utility, as an attribute's importance, and in money.
import { listed } from '../../../../common/words';
import type { Interval } from '../../../../inference/mcmc/diagnostics';
import { Z_90 } from '../../../../numerics/distributions';
import { addScaled } from '../../../../numerics/matrix';
import { mean, sum } from '../../../../numerics/statistics';
import type { Figure } from '../../../../report/figures';
import { formatInterval, formatPercent } from '../../../../report/format';
import { BOUNDS, intervalHeadings } from '../../../../report/intervals';
import { labelOf, moneyIn, type Naming } from '../../../../report/naming';
import { type Part, verdict } from '../../../../report/parts';
import { tableOf } from '../../../../report/table';
import { levelInWords } from '../../decide/market/words';
import type { ChoiceParameter } from '../../estimate/parameters';
import { importancesOf } from '../../estimate/survey/importances';
import type { Study } from '../../estimate/survey/study';
import { isClear, summarise, summariseRatio } from '../../model/draws';
import { type Profile, testedRange } from '../../model/survey/profiles';
import { memberCount, summaryOf, type Tastes, utilitiesIn, weightedSum } from '../../model/survey/tastes';

/** The price slope must be this many standard errors from 0, or a ratio to it could be anything. */
const CLEAR_SLOPE = 2.5;
/** Some attribute must be this many from 0, or nothing explains the answers. */
const ANY_EFFECT = 3.5;

/** The population's mean tastes. */
export interface Average {
  /** The utility of a row of the design, in each draw. */
  of(row: Float64Array): Float64Array;
  summary(values: Float64Array): Interval;
  ratio(above: Float64Array, below: Float64Array): Interval;
}

export function averageOver(tastes: Tastes): Average {
  const utilities = new Float64Array(memberCount(tastes));
  const summary = (values: Float64Array): Interval => summaryOf(tastes, values);
  return {
    of: (row) =>
      Float64Array.from(tastes.draws, (draw, i) => weightedSum(tastes.weights[i], utilitiesIn(draw, row, utilities))),
    summary,
    ratio: (above, below) => ({
      ...summary(above.map((value, i) => value / below[i])),
      estimate: summary(above).estimate / summary(below).estimate,
    }),
  };
}

/** From the parameters where they describe the population, so that the two tables agree. */
export function averageOf(
  { fitted, basis, segmented, survey, tastes }: Study,
  parameters: readonly ChoiceParameter[],
): Average {
  if (!fitted || basis === 'classes' || segmented || (survey.weights && memberCount(tastes) > 1))
    return averageOver(tastes);
  const { draws } = fitted.estimates;
  return {
    of(row) {
      const values = new Float64Array(parameters[0].draws.length);
      row.forEach((factor, k) => addScaled(values, factor, parameters[k].draws));
      return values;
    },
    summary: (values) => summarise(draws, values),
    ratio: (above, below) => summariseRatio(draws, above, below),
  };
}

export interface Worths {
  readonly study: Study;
  readonly naming: Naming;
  readonly average: Average;
  /** The profiles that give the other attributes their levels, while one is varied. */
  readonly others: readonly Profile[];
  /** Their mean row of the design, for each attribute and level. */
  readonly levels: readonly (readonly Float64Array[])[];
}

const less = (row: Float64Array, other: Float64Array): Float64Array => row.map((value, k) => value - other[k]);

export function centred(rows: readonly Float64Array[]): Float64Array[] {
  const centre = rows[0].map((_, k) => mean(rows.map((row) => row[k])));
  return rows.map((row) => less(row, centre));
}

export function partWorthRows({
  study,
  average,
  levels,
}: Worths): (Interval & { attribute: string; level: string; first: Interval })[] {
  return study.survey.market.space.attributes.flatMap((attribute, a) =>
    centred(levels[a]).map((row, l) => ({
      attribute: attribute.name,
      level: attribute.levels[l].name,
      ...average.summary(average.of(row)),
      first: average.summary(average.of(less(levels[a][l], levels[a][0]))),
    })),
  );
}

export function reportPartWorths(worths: Worths): Part {
  const { naming } = worths;
  const rows = partWorthRows(worths).map(({ first, ...row }) => ({
    ...row,
    overFirst: first.estimate,
    overFirstLower: first.lower,
    overFirstUpper: first.upper,
    label: `${labelOf(naming, row.attribute)}: ${labelOf(naming, row.level)}`,
  }));
  const caption =
    'Mean utility, in logit units. The levels of one attribute sum to 0, so compare them only with each other.';
  const table = tableOf(
    { name: 'partWorths', title: 'Part-worths', caption },
    {
      attribute: 'Attribute',
      level: 'Level',
      ...intervalHeadings('Part-worth'),
      overFirst: ['Over the first level', 'number'],
      overFirstLower: ['That, lower 90%', 'number'],
      overFirstUpper: ['That, upper 90%', 'number'],
      label: 'Attribute and level',
    },
    rows,
  );
  const figure: Figure = {
    type: 'intervals',
    title: 'What each level is worth',
    caption,
    table: table.name,
    label: 'label',
    value: 'estimate',
    ...BOUNDS,
    reference: 0,
  };
  return { tables: [table], sections: [{ title: 'Part-worths', items: [figure] }] };
}

export function reportImportances({ study, naming, average, levels }: Worths): Part {
  const { attributes } = study.survey.market.space;
  const spans = levels.map((rows) => {
    const worths = rows.map((row) => average.summary(average.of(row)).estimate);
    return Math.max(...worths) - Math.min(...worths);
  });
  // An attribute that acts through a bend or an interaction matters, whatever its mean effect.
  const acting = new Set([...study.added, ...study.misfits].flatMap((term) => term.attributes));
  const rows = importancesOf(study.tastes, levels, study.segmented?.normal)
    .map((importance, a) => ({ ...importance, attribute: attributes[a].name, ofMeans: spans[a] / sum(spans) }))
    .map((row) => ({ ...row, clear: row.clear || acting.has(row.attribute) }))
    .sort((a, b) => b.estimate - a.estimate);
  const caption = 'Its range of part-worths as a part of all ranges, averaged over people, for the levels tested.';
  const table = tableOf(
    { name: 'importances', title: 'How much each attribute matters', caption },
    {
      attribute: 'Attribute',
      ...intervalHeadings('Importance', 'percent'),
      clear: 'Clearly matters',
      ofMeans: ['From the mean part-worths', 'percent'],
    },
    rows.map(({ draws: _, ...row }) => row),
  );
  if (rows.every(({ evidence }) => evidence < ANY_EFFECT)) {
    const text =
      'No attribute clearly moves the choices. Check that each answer meets the task and version that its respondent saw, and that chosen marks the right row.';
    return {
      ...verdict('no-effects', {
        verdict: 'bad',
        title: 'The answers do not follow the attributes',
        text,
        weight: 200,
      }),
      tables: [table],
    };
  }
  if (rows.length < 2) return { tables: [table] };
  const [top, next] = rows;
  const [first, second] = [top, next].map(({ attribute }) => labelOf(naming, attribute));
  const leads = (place: number): boolean =>
    place + 1 === rows.length || isClear(summaryOf(study.tastes, less(rows[place].draws, rows[place + 1].draws)));
  const idle = rows.filter(({ clear }) => !clear).map(({ attribute }) => labelOf(naming, attribute));
  const following = leads(1) ? second : `${second} and ${labelOf(naming, rows[2].attribute)}`;
  const lead = leads(0)
    ? `Choices depend most on ${first}${next.clear && (leads(1) || rows[2].clear) ? `, and then on ${following}` : ''}`
    : `Choices depend most on ${first} and ${second}, about equally`;
  const main: Figure = {
    type: 'bars',
    title: table.title,
    caption,
    table: table.name,
    label: 'attribute',
    value: 'estimate',
    ...BOUNDS,
  };
  const noise = `Noise alone gives an attribute some importance, so that of ${listed(idle)} may be 0.`;
  const { estimate, lower, upper } = top;
  return {
    headline: [{ label: `Importance of ${first}`, estimate, lower, upper, format: 'percent' }],
    decisions: rows.map(({ attribute, clear }) => ({
      subject: labelOf(naming, attribute),
      verdict: clear ? 'matters' : 'unclear',
    })),
    findings: [`${lead}${idle.length > 0 ? `; ${listed(idle, { most: 3 })} may not matter at all` : ''}.`],
    tables: [table],
    main,
    sections: [
      {
        title: 'Part-worths',
        items: [
          main,
          {
            type: 'text',
            text: `The importance of ${first} is ${formatInterval(top, formatPercent)}.${idle.length > 0 ? ` ${noise}` : ''}`,
          },
        ],
      },
    ],
  };
}

interface Trade {
  readonly name: string;
  readonly attribute: string | null;
  readonly level: string | null;
  readonly against: string | null;
  readonly label: string | null;
  readonly row: Float64Array;
}

/** Each level against its attribute's first, or one more unit of a quantity that has one slope. */
function tradesOf({ study, naming, levels }: Worths, names: readonly string[]): Trade[] {
  const { price, market, positional } = study.survey;
  const soleCoefficient = (row: Float64Array): number => {
    const used = [...row.keys()].filter((k) => Math.abs(row[k]) > 1e-9);
    return used.length === 1 && Math.abs(row[used[0]] - 1) < 1e-9 ? used[0] : -1;
  };
  const trades = market.space.attributes.flatMap((attribute, a): Trade[] => {
    const [first, ...others] = attribute.levels;
    const steps = others.map((_, l) => less(levels[a][l + 1], levels[a][0]));
    const units = steps.map((row, l) => row.map((value) => value / (others[l].value - first.value)));
    if (a === price || others.length === 0) return [];
    if (attribute.scale === 'quantity' && units.every((row) => soleCoefficient(row) >= 0)) {
      const label = `one more unit of ${labelOf(naming, attribute.name)}`;
      return [
        {
          name: names[soleCoefficient(units[0])],
          attribute: attribute.name,
          level: 'one more',
          against: null,
          label,
          row: units[0],
        },
      ];
    }
    return others.map(({ name, value }, l) => {
      const [own, base] = [value, first.value].map((one) => levelInWords(naming, attribute, one));
      return {
        name: names[soleCoefficient(steps[l])] ?? `${attribute.name}[${name}] - ${attribute.name}[${first.name}]`,
        attribute: attribute.name,
        level: name,
        against: first.name,
        label: base === `no ${own}` ? own : `${own} over ${base}`,
        row: steps[l],
      };
    });
  });
  // Any choice model gives a row for each coefficient.
  const slope = less(levels[price][levels[price].length - 1], levels[price][0]);
  const linear = slope.filter((value) => Math.abs(value) > 1e-9).length === 1;
  const rest = names.flatMap((name, k) =>
    positional && linear && Math.abs(slope[k]) <= 1e-9 && !trades.some((trade) => trade.name === name)
      ? [{ name, attribute: null, level: null, against: null, label: null, row: slope.map((_, i) => Number(i === k)) }]
      : [],
  );
  const order = ({ name }: Trade): number => (positional && names.includes(name) ? names.indexOf(name) : names.length);
  return [...trades, ...rest].sort((a, b) => order(a) - order(b));
}

/** What one more unit of price costs in utility, by least squares through the tested prices. */
function priceSlope({ study, average, levels }: Worths): Float64Array {
  const { price, market } = study.survey;
  const amounts = market.space.attributes[price].levels.map(({ value }) => value);
  const gaps = amounts.map((amount) => amount - mean(amounts));
  const row = new Float64Array(levels[price][0].length);
  gaps.forEach((gap, l) => addScaled(row, -gap / sum(gaps.map((one) => one * one)), levels[price][l]));
  return average.of(row);
}

export function reportWillingness(worths: Worths, names: readonly string[]): Part {
  const { study, naming, average } = worths;
  const { price, market, goal } = study.survey;
  if (price < 0) return {};
  const attribute = market.space.attributes[price];
  const [priceName, coded] = [labelOf(naming, attribute.name), market.space.price < 0];
  const cost = priceSlope(worths);
  const slope = average.summary(cost);
  const known = slope.estimate > (CLEAR_SLOPE * (slope.upper - slope.lower)) / (2 * Z_90);
  const [low, high] = testedRange(attribute);
  const rows = tradesOf(worths, names).map(({ row, ...trade }) => {
    const { estimate, lower, upper } = known
      ? average.ratio(average.of(row), cost)
      : { estimate: NaN, lower: NaN, upper: NaN };
    return {
      ...trade,
      estimate,
      lower,
      upper,
      beyondPrices: Math.abs(estimate) > high - low,
      ofLevel: trade.label !== null,
    };
  });
  const caption = `The rise in ${priceName}${coded ? ', in steps of its codes,' : ''} that offsets a level at the mean part-worths. With rivals about, a seller can charge less than this.`;
  const table = tableOf(
    { name: 'willingnessToPay', title: 'Willingness to pay', caption },
    {
      name: 'Term',
      ...intervalHeadings('Willingness to pay'),
      attribute: 'Attribute',
      level: 'Level',
      against: 'Against',
      label: 'For',
      beyondPrices: 'Past the tested prices',
      ofLevel: 'Is for a level',
    },
    rows,
  );
  if (!known) {
    const wrong = slope.upper < 0;
    const text = `${wrong ? 'People chose the dearer products more often' : `The effect of ${priceName} may be 0`}, so there is no willingness to pay, and no best price. Check its codes and units.`;
    const grave = wrong || (goal !== undefined && goal.measure !== 'share');
    return {
      ...verdict('price-sign', {
        verdict: grave ? 'bad' : 'caution',
        title: 'A higher price does not clearly lower demand',
        text,
        weight: 5,
      }),
      tables: [table],
    };
  }
  const figure: Figure = {
    type: 'intervals',
    title: table.title,
    caption,
    table: table.name,
    where: { ofLevel: true },
    label: 'label',
    value: 'estimate',
    ...BOUNDS,
    reference: 0,
  };
  const beyond = rows.flatMap(({ label, beyondPrices }) => (label && beyondPrices ? [label] : []));
  const notes =
    beyond.length > 0
      ? [
          {
            type: 'text' as const,
            text: `The worth of ${listed(beyond)} is more than the whole range of tested prices, so no task asked anyone to pay it.`,
          },
        ]
      : [];
  const sections = rows.some(({ ofLevel }) => ofLevel)
    ? [{ title: 'Willingness to pay', items: [figure, ...notes] }]
    : [];
  if (coded) {
    const text = `It runs from ${low} to ${high}, so there is no revenue or profit, and willingness to pay is in its own steps. Give the amounts in a levels file, or write number(…) around it if they are money.`;
    return {
      ...verdict('price-codes', {
        verdict: 'caution',
        title: `${priceName} looks like codes, and not money`,
        text,
        weight: 4,
      }),
      tables: [table],
      sections,
    };
  }
  const [best] = rows
    .filter((row) => row.ofLevel && !row.beyondPrices && row.lower > 0)
    .sort((a, b) => b.estimate - a.estimate);
  if (!best) return { tables: [table], sections };
  const { estimate, lower, upper } = best;
  const units = naming.currency ? '' : `, in the units of ${priceName}`;
  return {
    headline: [{ label: `Worth of ${best.label}`, estimate, lower, upper, format: 'money' }],
    findings: [`On average, people would pay ${formatInterval(best, moneyIn(naming))} more for ${best.label}${units}.`],
    tables: [table],
    sections,
  };
}
