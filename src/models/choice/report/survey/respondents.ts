// Each respondent's part-worths, and those who answered without care.
import { counted } from '../../../../common/words';
import { dot } from '../../../../numerics/matrix';
import { mean, sum } from '../../../../numerics/statistics';
import { formatInteger, formatInterval } from '../../../../report/format';
import { merged, type Part, verdict } from '../../../../report/parts';
import { type Column, tableOf } from '../../../../report/table';
import { isGuessing, ownTastes, type Study } from '../../estimate/survey/study';
import { designRows, NONE } from '../../model/survey/profiles';
import { memberCount } from '../../model/survey/tastes';
import { centred, type Worths } from './part-worths';

/** Fewer who guess than this hardly move a share. */
const FEW_GUESSERS = 0.03;

const wholePercent = (fraction: number): string => `${Math.round(100 * fraction)}%`;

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

function reportGuessers({ guessing, dropped, prepared, straight }: Study): Part {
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
        : straight.names.length > 0
          ? {}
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

function reportStraightLiners({ straight: { names, leftOut }, rows }: Study): Part {
  if (names.length === 0) return {};
  const all = rows.weights.length + (leftOut ? names.length : 0);
  const title = `${counted(names.length, 'respondent')} picked the same place on the screen in every task`;
  const table = tableOf(
    { name: 'straightLiners', title: 'Respondents who always picked the same place' },
    { respondent: 'Respondent', leftOut: 'Left out' },
    names.map((respondent) => ({ respondent, leftOut })),
  );
  const few = names.length < all / 2;
  const text = few
    ? 'Their answers pass for tastes, or for a segment. To leave them out, remove randomResponders from the estimate block.'
    : 'Check that chosen marks the right row, and that the rows of a task are in the order shown.';
  const code = 'straight-liners';
  return {
    ...(leftOut
      ? { warnings: [{ code, message: `${title}, and are left out.` }] }
      : verdict(code, {
          verdict: few ? 'caution' : 'bad',
          title,
          text,
          weight: (20 * names.length) / all,
        })),
    tables: [table],
    sections: [{ title: 'Respondents', items: [{ type: 'table', table: table.name }] }],
  };
}

export const reportRespondents = (worths: Worths): Part =>
  merged([reportGuessers(worths.study), reportStraightLiners(worths.study), reportOwnWorths(worths)]);
