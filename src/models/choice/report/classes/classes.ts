// Latent classes, of a survey or a purchase panel: their number, sizes, tastes and members, and who is in each.
import { counted, listed } from '../../../../common/words';
import { sandwich } from '../../../../inference/regression/sandwich';
import { cholesky, inverseFromCholesky, solveCholesky } from '../../../../numerics/cholesky';
import { normalQuantile, Z_90 } from '../../../../numerics/distributions';
import { addScaled, dot, multiplyTransposed } from '../../../../numerics/matrix';
import { sum } from '../../../../numerics/statistics';
import { formatNumber, formatPercent } from '../../../../report/format';
import { BOUNDS, intervalHeadings } from '../../../../report/intervals';
import { labelOf, type Naming } from '../../../../report/naming';
import { merged, type Part, verdict } from '../../../../report/parts';
import type { Item } from '../../../../report/report';
import { type Column, tableOf } from '../../../../report/table';
import { type Classes, leavesSpread } from '../../estimate/classes/search';
import { range } from '../../model/occasions';
import { summaryOf } from '../../model/survey/tastes';
import { buildModel } from '../../spec/build-model';
import type { PreparedChoice } from '../../spec/prepare';

export const SEGMENTS = 'Segments';

export interface ClassTelling {
  readonly prepared: PreparedChoice;
  readonly classes: Classes;
  readonly naming: Naming;
  /** What sets each class's tastes apart, to follow its name: "cares most about price". */
  readonly traits: readonly string[];
  /** Whether a smooth spread of tastes fits as well. Classes then only cut it up. */
  readonly smooth?: boolean;
}

/**
 * Each class's mean of a demographic, and its covariance. Weighting by membership would blur the classes into each other, and a
 * regression on the memberships does not: they are the expected values of the classes' flags.
 */
function classMeans(
  memberships: readonly Float64Array[],
  weights: Float64Array,
  values: Float64Array,
): { means: Float64Array; covariance: Float64Array } | undefined {
  const count = memberships.length;
  const rows = Array.from(weights, (_, h) => Float64Array.from(memberships, (own) => own[h]));
  const [squares, meat, products] = [count * count, count * count, count].map((length) => new Float64Array(length));
  rows.forEach((row, h) => {
    addScaled(squares, weights[h], multiplyTransposed(row, row, count, 1, count));
    addScaled(products, weights[h] * values[h], row);
  });
  const factor = cholesky(squares, count);
  if (!factor) return undefined;
  const means = solveCholesky(factor, products);
  rows.forEach((row, h) =>
    addScaled(meat, (weights[h] * (values[h] - dot(row, means))) ** 2, multiplyTransposed(row, row, count, 1, count)),
  );
  return { means, covariance: sandwich(inverseFromCholesky(factor, count), meat, count) };
}

function reportProfiles({ prepared, classes: { memberships, tastes }, naming }: ClassTelling): Part {
  const count = memberships.length;
  const weights = prepared.survey?.weights ?? memberships[0].map(() => 1);
  const sizes = Float64Array.from(memberships, (own) => dot(own, weights) / sum(weights));
  const critical = normalQuantile(1 - 0.025 / (count * prepared.traits.length));
  const rows = prepared.traits.flatMap(({ term, values, level }) => {
    const found = count > 1 && classMeans(memberships, weights, values);
    if (!found) return [];
    const { means, covariance } = found;
    const overall = dot(weights, values) / sum(weights);
    const flag = level !== undefined || values.every((value) => value === 0 || value === 1);
    const held = (value: number): number => (flag ? Math.min(1, Math.max(0, value)) : value);
    return Array.from(means, (estimate, c) => {
      const margin = Z_90 * Math.sqrt(covariance[c * (count + 1)]);
      const contrast = sizes.map((size, d) => Number(c === d) - size);
      const gap = dot(contrast, means) / Math.sqrt(sandwich(contrast, covariance, 1)[0]);
      const interval = { estimate: held(estimate), lower: held(estimate - margin), upper: held(estimate + margin) };
      return {
        class: tastes.segments[c].name,
        demographic: term.name,
        ...interval,
        overall,
        marks: Math.abs(gap) > critical,
        gap,
        flag,
      };
    });
  });
  if (rows.length === 0) return {};
  const title = 'Who is in each segment';
  const table = tableOf(
    {
      name: 'classProfiles',
      title,
      caption: 'The mean of each demographic. That of a level or a flag is the part who have it.',
    },
    {
      class: 'Segment',
      demographic: 'Demographic',
      ...intervalHeadings('Mean'),
      overall: ['Of all', 'number'],
      marks: 'Marks it',
    },
    rows,
  );
  const sentences = tastes.segments.flatMap(({ name }) => {
    const marks = rows
      .filter((row) => row.class === name && row.marks)
      .sort((a, b) => Number(b.gap > 0) - Number(a.gap > 0) || Math.abs(b.gap) - Math.abs(a.gap));
    const told = marks.map(({ demographic, estimate, overall, flag }) => {
      const format = flag ? formatPercent : formatNumber;
      return `${labelOf(naming, demographic)} (${format(estimate)}, against ${format(overall)} of all)`;
    });
    return told.length > 0 ? [`${name} is marked by ${listed(told.slice(0, 3))}.`] : [];
  });
  const items: Item[] = [
    { type: 'text', text: sentences.join(' ') || 'No demographic clearly marks a segment.' },
    {
      type: 'intervals',
      title,
      caption: table.caption,
      table: table.name,
      pickers: [{ column: 'demographic', label: 'Demographic' }],
      label: 'class',
      value: 'estimate',
      ...BOUNDS,
    },
  ];
  return { tables: [table], sections: [{ title: SEGMENTS, items }] };
}

/** The best of those tried, where more might fit better still. */
const atEdge = ({ counts, chosen }: Classes): boolean => counts.length > 1 && chosen === counts[counts.length - 1];

function countChecks(classes: Classes, smooth?: boolean): Part {
  const { count, confirmed } = classes.chosen;
  const advice = confirmed ? ' Widen classes to see.' : '';
  return merged([
    atEdge(classes) && !smooth
      ? verdict('classes-at-edge', {
          verdict: 'caution',
          title: 'The most classes that were tried fit best',
          text: `So the number may not be ${count}. There may be more segments, or tastes may differ by degree, with no sharp segments.${advice}`,
          weight: 0.8,
        })
      : {},
    confirmed
      ? {}
      : verdict('several-maxima', {
          verdict: 'caution',
          title: 'Other segments fit nearly as well',
          text: 'Only one start reached the best fit, so another seed may divide the people otherwise. Fewer classes are steadier.',
          weight: 0.9,
        }),
  ]);
}

function sizeFinding({ classes, traits, smooth }: ClassTelling): string {
  const { chosen, counts, aimless } = classes;
  if (chosen.count === 1)
    return counts.length === 1
      ? 'All are in one class.'
      : leavesSpread(chosen)
        ? 'Tastes differ by degree, with no distinct segments.'
        : 'No segments were found.';
  const random = aimless.includes(true) ? '; one chooses at random' : '';
  if (smooth)
    return `The answers show no distinct segments: tastes may differ only by degree. Cut into ${chosen.count} groups, the largest ${traits[0]}${random}.`;
  if (atEdge(classes) && leavesSpread(chosen))
    return `The number of segments is unclear, and tastes differ within them. Of the ${chosen.count} shown, the largest ${traits[0]}${random}.`;
  const found =
    counts.length > 1 ? `${chosen.count} segments fit best` : `There are ${chosen.count} segments, as asked`;
  return `${found}${leavesSpread(chosen) ? ', though tastes also differ within them' : ''}: the largest ${traits[0]}${random}.`;
}

export function reportClasses(telling: ClassTelling): Part {
  const { prepared, classes, traits, smooth } = telling;
  const { tastes, memberships, counts, chosen, aimless } = classes;
  const { households = [] } = prepared.ingredients.choices;
  const names = tastes.segments.map(({ name }) => name);
  const homes = households.map((_, h) =>
    memberships.reduce((best, own, c) => (own[h] > memberships[best][h] ? c : best), 0),
  );
  const sizes = names.map((name, c) => ({
    class: name,
    ...summaryOf(
      tastes,
      Float64Array.from(tastes.weights, (weights) => weights[c]),
    ),
    members: homes.filter((home) => home === c).length,
    trait: aimless[c] ? 'chooses at random' : traits[c],
  }));
  const coefficients = buildModel(prepared.ingredients, prepared.form).coefficients.flatMap(({ name }, k) =>
    range(0, names.length).map((c) => ({
      class: names[c],
      name,
      ...summaryOf(
        tastes,
        Float64Array.from(tastes.draws, (draw) => draw[c * tastes.size + k]),
      ),
    })),
  );
  const who = prepared.survey ? 'respondent' : 'household';
  const columns: Column[] = [
    { name: 'household', label: prepared.survey ? 'Respondent' : 'Household', format: 'text', values: households },
    { name: 'class', label: 'Likeliest segment', format: 'text', values: homes.map((c) => names[c]) },
    ...memberships.map((values, c): Column => ({ name: `class${c + 1}`, label: names[c], format: 'percent', values })),
  ];
  const tables = [
    tableOf(
      { name: 'classes', title: 'The size of each segment' },
      {
        class: 'Segment',
        ...intervalHeadings('Size', 'percent'),
        members: ['Likeliest for', 'integer'],
        trait: 'In short',
      },
      sizes,
    ),
    tableOf(
      { name: 'classTastes', title: 'Each segment’s coefficients' },
      { class: 'Segment', name: 'Coefficient', ...intervalHeadings() },
      coefficients,
    ),
    tableOf(
      {
        name: 'classCounts',
        title: 'How many segments',
        caption:
          'The lowest criterion is chosen. It is BIC, but lets tastes also spread within each class where that fits better, so that a mere spread is not cut into segments.',
      },
      {
        classes: ['Classes', 'integer'],
        logLikelihood: ['Log likelihood', 'number'],
        parameters: ['Parameters', 'integer'],
        bic: ['BIC', 'number'],
        criterion: ['Criterion', 'number'],
        chosen: 'Chosen',
      },
      counts.map(({ point: _, ...one }) => ({ ...one, classes: one.count, chosen: one.count === chosen.count })),
    ),
    { name: 'memberships', title: `Each ${who}’s chance of being in each segment`, bulky: true, columns },
  ];
  const sure = sum(homes.map((c, h) => memberships[c][h])) / homes.length;
  const finding = sizeFinding(telling);
  const { estimate, lower, upper } = sizes[0];
  return merged([
    {
      headline:
        chosen.count > 1 && !smooth ? [{ label: 'Largest segment', estimate, lower, upper, format: 'percent' }] : [],
      decisions: [
        { subject: 'Segments', verdict: smooth && chosen.count > 1 ? 'unclear' : counted(chosen.count, 'segment') },
      ],
      findings: [finding],
      summary: { classes: chosen.count },
      tables,
      sections: [
        {
          title: SEGMENTS,
          items: [
            {
              type: 'text',
              text:
                chosen.count > 1
                  ? `${finding} On average, a ${who}’s likeliest segment has a chance of ${formatPercent(sure)}.`
                  : finding,
            },
            { type: 'table', table: 'classes' },
          ],
        },
      ],
    },
    reportProfiles(telling),
    countChecks(classes, smooth),
  ]);
}

/** The end of the tab, after what a survey or a panel adds to it. */
export const CLASS_DETAIL: Part = {
  sections: [{ title: SEGMENTS, items: ['classCounts', 'memberships'].map((table) => ({ type: 'table', table })) }],
};
