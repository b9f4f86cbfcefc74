// Each respondent's part-worths, those who answered at random, and whether one slope does for a quantity.
import { counted, listed } from '../../../../common/words';
import { chiSquareTail } from '../../../../numerics/distributions';
import { addScaled, dot, rowOf } from '../../../../numerics/matrix';
import { mean, sum, thinned } from '../../../../numerics/statistics';
import { formatInteger, formatInterval } from '../../../../report/format';
import { labelOf } from '../../../../report/naming';
import { merged, type Part, verdict } from '../../../../report/parts';
import { type Column, tableOf } from '../../../../report/table';
import { isGuessing, type Study } from '../../estimate/survey/study';
import { range } from '../../model/occasions';
import { designRows, NONE } from '../../model/survey/profiles';
import { memberCount } from '../../model/survey/tastes';
import { centred, type Worths } from './part-worths';

/** Fewer who guess than this hardly move a share. */
const FEW_GUESSERS = 0.03;

const wholePercent = (fraction: number): string => `${Math.round(100 * fraction)}%`;

/** Each respondent's coefficients in one draw. Classes are mixed by membership. */
function ownTastes({ tastes, classes, basis, rows }: Study, draw: Float32Array | Float64Array): Float64Array[] {
  const [all, { size }] = [new Float64Array(draw), tastes];
  return range(0, rows.weights.length).map((h) => {
    if (basis !== 'classes') return rowOf(all, memberCount(tastes) > 1 ? h : 0, size);
    const own = new Float64Array(size);
    classes?.memberships.forEach((membership, c) => addScaled(own, membership[h], rowOf(all, c, size)));
    return own;
  });
}

function expectedTastes(study: Study): Float64Array[] {
  const { draws, point } = study.tastes;
  const total = new Float64Array(draws[0].length);
  for (const draw of draws) for (let i = 0; i < total.length; i++) total[i] += draw[i] / draws.length;
  return ownTastes(study, point ? draws[0] : total);
}

function reportOwnWorths({ study, levels, others }: Worths): Part {
  const { households } = study.prepared.ingredients.choices;
  const { market, weights } = study.survey;
  if (!households || memberCount(study.tastes) === 1) return {};
  const tastes = expectedTastes(study);
  const column = (name: string, label: string, row: Float64Array): Column => ({
    name,
    label,
    format: 'number',
    values: Float64Array.from(tastes, (own) => dot(own, row)),
  });
  const worths = market.space.attributes.flatMap((attribute, a) =>
    centred(levels[a]).map((row, l) =>
      column(`${attribute.name}[${attribute.levels[l].name}]`, `${attribute.name}: ${attribute.levels[l].name}`, row),
    ),
  );
  // None is measured against the product whose centred part-worths are all 0.
  const meanOf = (rows: readonly Float64Array[]): Float64Array =>
    rows[0].map((_, k) => mean(rows.map((row) => row[k])));
  const [shown, middles] = [meanOf(designRows(market.space, others)), levels.map(meanOf)];
  const typical = shown.map((value, k) => value + sum(middles.map((middle) => middle[k] - value)));
  const columns: Column[] = [
    { name: 'respondent', label: 'Respondent', format: 'text', values: households },
    ...worths,
    ...(market.hasNone
      ? [
          column(
            NONE,
            'None',
            typical.map((value) => -value),
          ),
        ]
      : []),
    ...(weights ? [{ name: 'weight', label: 'Weight', format: 'number' as const, values: weights }] : []),
    ...(study.guessing
      ? [
          {
            name: 'chanceRandom',
            label: 'Chance of random answers',
            format: 'percent' as const,
            values: study.guessing.chances,
          },
        ]
      : []),
  ];
  const caption = 'Each is the mean of what the answers leave possible, so they differ less than the people do.';
  const table = { name: 'respondentPartWorths', title: 'Each respondent’s part-worths', caption, bulky: true, columns };
  return { tables: [table], sections: [{ title: 'Respondents', items: [{ type: 'table', table: table.name }] }] };
}

function reportGuessers({ guessing, dropped, prepared }: Study): Part {
  const { households } = prepared.ingredients.choices;
  if (!guessing || !households) return {};
  const kept = households
    .map((name, h) => ({ name, chance: guessing.chances[h] }))
    .filter(({ chance }) => isGuessing(chance));
  const [found, all] = [[...dropped, ...kept], households.length + dropped.length];
  const table = tableOf(
    { name: 'randomResponders', title: 'Respondents who seem to have answered at random' },
    { respondent: 'Respondent', chance: ['Chance of that', 'percent'], leftOut: 'Left out' },
    found.map(({ name, chance }) => ({ respondent: name, chance, leftOut: dropped.length > 0 })),
  );
  const count = `${formatInteger(found.length)} of ${counted(all, 'respondent')}`;
  const { share } = guessing;
  const inAll = `In all, perhaps ${formatInterval(share, wholePercent)} did: a few tasks cannot tell each one.`;
  const most = kept.length >= all / 2;
  const advice = most
    ? 'Check that each answer meets the task and version that its respondent saw.'
    : 'They pull part-worths towards 0. To leave them out, set randomResponders = "drop" in the estimate block.';
  const title = `${count} seem to have answered at random`;
  const text = `Up to ${wholePercent(share.upper)} may have done so unseen.`;
  const check: Part =
    kept.length >= FEW_GUESSERS * all
      ? verdict('random-responders', {
          verdict: most ? 'bad' : 'caution',
          title,
          text: `${advice} ${inAll}`,
          weight: 20 * (kept.length / all),
        })
      : found.length > 0
        ? {
            warnings: [
              {
                code: 'random-responders',
                message: `${title}${dropped.length > 0 ? ', and are left out' : ''}. ${inAll}`,
              },
            ],
          }
        : { checks: [{ verdict: 'good', title: 'No respondent plainly answered at random', text }] };
  const sections =
    found.length > 0 ? [{ title: 'Respondents', items: [{ type: 'table' as const, table: table.name }] }] : [];
  return {
    ...check,
    summary: { randomResponders: found.length, randomShare: share.estimate },
    tables: [table],
    sections,
  };
}

const CHECKED_DRAWS = 6;

/** Each row's expected choices. */
function expectedChoices(study: Study): Float64Array {
  const { tastes, rows } = study;
  const { householdStarts, starts, profiles, profileOf, scales, totals, size } = rows;
  const draws = tastes.point ? tastes.draws.slice(0, 1) : thinned(tastes.draws, CHECKED_DRAWS);
  const [expected, odds] = [0, 0].map(() => new Float64Array(profileOf.length));
  for (const draw of draws)
    ownTastes(study, draw).forEach((own, h) => {
      const scaled = own.map((value, k) => value * scales[k]);
      for (let t = householdStarts[h]; t < householdStarts[h + 1]; t++) {
        let total = 0;
        for (let row = starts[t]; row < starts[t + 1]; row++) {
          let utility = 0;
          for (let k = 0; k < size; k++) utility += scaled[k] * profiles[profileOf[row] * size + k];
          total += odds[row] = Math.exp(utility);
        }
        for (let row = starts[t]; row < starts[t + 1]; row++)
          expected[row] += (totals[t] * odds[row]) / (total * draws.length);
      }
    });
  return expected;
}

/** A quantity whose few tested amounts are chosen more or less often than its slope says. */
function slopeCheck({ study, naming }: Worths): Part {
  const { read, choices } = study.prepared.ingredients;
  const { counts } = study.rows;
  const quantities = study.survey.market.space.attributes.filter(
    ({ scale, levels }) => scale === 'quantity' && levels.length > 2,
  );
  if (quantities.length === 0 || choices.signs) return {};
  const expected = expectedChoices(study);
  const bent = quantities.filter(({ name, levels }) => {
    const amounts = read.inputs.find((input) => input.name.toLowerCase() === name.toLowerCase())?.values ?? [];
    const cells = new Map(levels.map(({ value }) => [value, { gap: 0, variance: 0, shown: 0 }]));
    for (let row = 0; row < amounts.length; row++) {
      if (choices.occasions.alternatives[row] === choices.outside) continue;
      const cell = cells.get(amounts[row]);
      if (!cell) return false;
      cell.gap += counts[row] - expected[row];
      cell.variance += expected[row] * Math.max(0.05, 1 - expected[row]);
      cell.shown++;
    }
    const all = [...cells.values()];
    const statistic = sum(all.map(({ gap, variance }) => (gap * gap) / variance));
    return (
      chiSquareTail(statistic, levels.length - 2) < 0.001 && all.some(({ gap, shown }) => Math.abs(gap) > 0.015 * shown)
    );
  });
  if (bent.length === 0) return {};
  const names = listed(bent.map(({ name }) => labelOf(naming, name)));
  const text = `Some of the tested amounts are chosen more often than it allows, and others less, so shares at those amounts are off. Put factor(…) around ${names} in terms, to give each amount a part-worth of its own.`;
  return verdict('not-linear', { verdict: 'caution', title: `One slope does not fit ${names}`, text, weight: 3 });
}

export const reportRespondents = (worths: Worths): Part =>
  merged([reportGuessers(worths.study), reportOwnWorths(worths), slopeCheck(worths)]);
