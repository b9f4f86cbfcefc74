// How well each model predicts, and how the models differ.
import { listed } from '../../../common/words';
import { diagnose } from '../../../inference/mcmc/diagnostics';
import { dot } from '../../../numerics/matrix';
import { sum } from '../../../numerics/statistics';
import { formatNumber, formatPercent } from '../../../report/format';
import { BOUNDS, intervalHeadings } from '../../../report/intervals';
import { labelOf, type Naming, UNNAMED } from '../../../report/naming';
import { merged, type Part, verdict } from '../../../report/parts';
import type { Item } from '../../../report/report';
import { tableOf } from '../../../report/table';
import { drawsOf } from '../../../fitting/posterior/chains';
import { expansionOf, gainsOf, nameOfSource } from '../decide/gains';
import type { ChoiceFit, Scores } from '../estimate/fitted';
import { parametersOf } from '../estimate/parameters';
import { summarise } from '../model/draws';
import { populationSize } from '../model/model';
import { choicesByAlternative } from '../model/occasions';
import type { PreparedChoice } from '../spec/prepare';
import { nameInSentence, wholePercent } from './findings';
import { headlineGains } from './headline';
import { reportParameters } from './parameters';
import { moverPicker, NO_CLEAR_GAIN, SOURCE_HEADINGS, sourceRows } from './sources';

function totalOf({ scores, counts }: Scores): { total: number; error: number } {
  const total = dot(scores, counts);
  const average = total / sum(counts);
  const squares = scores.map((score) => (score - average) ** 2);
  return { total, error: Math.sqrt(dot(counts, squares)) };
}

const scoresOf = ({ assessment, model }: ChoiceFit): Scores => ({
  scores: assessment.scores,
  counts: model.occasions.counts.filter((count) => count > 0),
});

const MEASURES = {
  logLikelihood: ['Log likelihood', 'number'],
  aic: ['AIC', 'number'],
  loo: ['PSIS-LOO', 'number'],
  looError: ['Its error', 'number'],
  holdout: ['Holdout', 'number'],
  holdoutError: ['Its error', 'number'],
  logMarginalLikelihood: ['Log marginal likelihood', 'number'],
  logMarginalLikelihoodError: ['Its error', 'number'],
} as const;

type Measures = Partial<Record<keyof typeof MEASURES, number | null>>;

function measuresOf(fitted: ChoiceFit): Measures {
  const { estimates, model, holdout, evidence } = fitted;
  const [own, held] = [totalOf(scoresOf(fitted)), holdout && totalOf(holdout)];
  return {
    ...(estimates.method === 'ml'
      ? { logLikelihood: estimates.logLikelihood, aic: 2 * (populationSize(model) - estimates.logLikelihood) }
      : { loo: own.total, looError: own.error }),
    ...(held && { holdout: held.total, holdoutError: held.error }),
    ...(evidence && { logMarginalLikelihood: evidence.estimate, logMarginalLikelihoodError: evidence.error }),
  };
}

/** How far behind the best each model is at predicting: by PSIS-LOO, or by the log likelihood less one for each parameter. */
function shortfalls(fits: readonly ChoiceFit[]): { behind: number; behindError: number }[] {
  const merits = fits.map(measuresOf).map(({ loo, aic }) => loo ?? -(aic ?? NaN) / 2);
  const best = merits.indexOf(Math.max(...merits));
  return fits.map((fitted, i) => {
    const { scores, counts } = scoresOf(fitted);
    const { error } = totalOf({
      counts,
      scores: scores.map((score, point) => score - fits[best].assessment.scores[point]),
    });
    return { behind: merits[best] - merits[i], behindError: error };
  });
}

function predictionChecks(fitted: ChoiceFit): Part {
  const { model, holdout, assessment, estimates } = fitted;
  const { starts, counts } = model.occasions;
  const typical = (some: Scores): number => Math.exp(totalOf(some).total / sum(some.counts));
  let guess = 0;
  for (let t = 0; t + 1 < starts.length; t++)
    guess -= sum(counts.subarray(starts[t], starts[t + 1])) * Math.log(starts[t + 1] - starts[t]);
  const [own, held, chance] = [typical(scoresOf(fitted)), holdout && typical(holdout), Math.exp(guess / sum(counts))];
  const text =
    `${estimates.method === 'bayes' ? 'With each choice left out in turn, the' : 'The'} model gives what was chosen a typical probability of ${formatPercent(own)}; a blind guess gives ${formatPercent(chance)}.` +
    (held === undefined ? '' : ` On the holdout it gives ${formatPercent(held)}.`);
  const poor = (held ?? own) < 1.02 * chance;
  const shaky = assessment.unreliable / assessment.scores.length;
  return merged([
    {
      checks: [
        {
          verdict: poor ? 'caution' : 'good',
          title: poor ? 'The model predicts little' : 'The model predicts choices',
          text: poor ? `${text} Look for terms that matter more.` : text,
          weight: 2,
        },
      ],
    },
    shaky > 0.01
      ? {
          sections: [
            {
              title: 'Fit',
              items: [
                {
                  type: 'text',
                  text: `PSIS-LOO is rough, and probably too high, for ${formatPercent(shaky)} of the choices: each says much about its household. To compare models that are close, set holdout.`,
                },
              ],
            },
          ],
        }
      : {},
  ]);
}

function reportShares(fitted: ChoiceFit, naming: Naming): Part {
  const { model, assessment, estimates } = fitted;
  const choices = choicesByAlternative(model.occasions, model.utility.alternatives.length);
  const total = sum(choices);
  const rows = Array.from(choices, (count, one) => ({
    alternative: nameOfSource(fitted, one),
    choices: count,
    observed: count / total,
    ...summarise(
      estimates.draws,
      drawsOf(assessment.sales, one).map((value) => value / total),
    ),
  })).map((row) => ({ ...row, lower: Math.max(0, row.lower) }));
  const gap = (row: (typeof rows)[number]): number => Math.abs(row.estimate - row.observed);
  const worst = rows.reduce((a, b) => (gap(b) > gap(a) ? b : a));
  const missed = gap(worst) > Math.max(0.03, 4 * Math.sqrt((worst.estimate * (1 - worst.estimate)) / total));
  const text = `${labelOf(naming, worst.alternative)} wins ${formatPercent(worst.observed)} of the choices, and the model gives it ${formatPercent(worst.estimate)}. Sources follow the model’s shares. Give the alternatives intercepts, or add the terms that set them apart.`;
  const headings = {
    alternative: 'Alternative',
    choices: ['Choices', 'integer'],
    observed: ['Observed', 'percent'],
    ...intervalHeadings('Fitted', 'percent'),
  } as const;
  return {
    ...(missed &&
      verdict('shares-missed', { verdict: 'caution', title: 'The model misses some shares', text, weight: 3 })),
    tables: [
      tableOf({ name: 'shares', title: 'Observed and fitted shares', bulky: rows.length > 1000 }, headings, rows),
    ],
    sections: [{ title: 'Fit', items: [{ type: 'table', table: 'shares' }] }],
  };
}

/** In a few words, and in full. */
function comparisonFinding(prepared: PreparedChoice, fits: readonly ChoiceFit[], naming: Naming): [string, string] {
  const ranked = shortfalls(fits)
    .map((standing, i) => ({ ...standing, fitted: fits[i] }))
    .sort((a, b) => a.behind - b.behind);
  const [best, next] = ranked;
  const lead = `${formatNumber(next.behind, 2)} log points (standard error ${formatNumber(next.behindError, 2)})`;
  const ahead = next.behind > 2 * next.behindError;
  const brief = `The ${best.fitted.name} predicts ${ahead ? 'best' : `about as well as the ${next.fitted.name}`}`;
  const spans = fits.flatMap((fitted) => {
    const own = gainsOf(fitted).filter(({ mover }) => mover === prepared.focus);
    const parts = headlineGains(fitted.market, own).flatMap((gain) =>
      gain.clear ? (expansionOf(fitted, gain)?.estimate ?? []) : [],
    );
    return parts.length > 1
      ? [`${wholePercent(Math.min(...parts))} to ${wholePercent(Math.max(...parts))} in the ${fitted.name}`]
      : [];
  });
  const differ =
    spans.length > 1
      ? ` Over the instruments of ${nameInSentence(prepared, fits[0], prepared.focus, naming)}, the part that is new runs from ${listed(spans)}.`
      : '';
  return [
    `${brief}.`,
    `${brief}, ${ahead ? `${lead} ahead of the ${next.fitted.name}` : `with a lead of ${lead}`}.${differ}`,
  ];
}

/** Overlapping nests often have parameters that the data leave open, though the sources hardly depend on them. */
function agreement({ focus }: PreparedChoice, fitted: ChoiceFit): string {
  const { estimates } = fitted;
  const gains = gainsOf(fitted).filter(({ mover, clear }) => mover === focus && clear);
  if (estimates.method === 'bayes' && gains.length > 0) {
    const rhats = gains
      .flatMap(({ changes, sources }) =>
        sources.map(({ source }) => changes[source].map((change, i) => change / changes[focus][i])),
      )
      .map((ratios) => diagnose(ratios, estimates.run.chains).rhat);
    const worst = Math.max(...rhats.filter((rhat) => !Number.isNaN(rhat)));
    if (worst <= 1.05) return 'Its chains do agree on the sources that are compared.';
  }
  return 'Its rows in the comparison are rough; fit it on its own to see why.';
}

function boundedEvidence({ name, evidence }: ChoiceFit): Part {
  if (evidence?.error !== null) return {};
  const text = `That of the ${name} could not be pinned down, so a lower bound is shown. Compare models by PSIS-LOO or a holdout.`;
  return verdict('evidence-bound', {
    verdict: 'caution',
    title: 'A marginal likelihood is only a bound',
    text,
    weight: 0.2,
  });
}

function reportComparison(prepared: PreparedChoice, given: readonly ChoiceFit[], naming: Naming): Part {
  // Each model stands on its own assumptions here.
  const fits = given.map((fitted) => ({ ...fitted, flexible: undefined, nested: undefined }));
  const [brief, inFull] = comparisonFinding(prepared, fits, naming);
  const rows = fits.flatMap((fitted) =>
    sourceRows(fitted, gainsOf(fitted)).map((row) => ({ ...row, model: fitted.name })),
  );
  const shown = { table: 'comparison', value: 'estimate', ...BOUNDS, empty: NO_CLEAR_GAIN };
  const mover = moverPicker(fits[0], prepared.focus);
  const items: Item[] = [
    { type: 'text', text: inFull },
    {
      ...shown,
      type: 'intervals',
      title: 'One source of each gain, by model',
      where: { clear: true },
      pickers: [mover, { column: 'source', label: 'Gain comes from' }],
      label: 'term',
      series: 'model',
      reference: 0,
    },
    {
      ...shown,
      type: 'bars',
      title: 'All sources of one gain, by model',
      where: { clear: true },
      pickers: [mover, { column: 'term', label: 'Instrument' }],
      label: 'model',
      series: 'source',
      stacked: true,
    },
    { type: 'table', table: 'models' },
  ];
  const doubts = fits.slice(1).flatMap((fitted) => {
    const failed =
      reportParameters(prepared, fitted, parametersOf(fitted)).checks?.filter(({ verdict }) => verdict === 'bad') ?? [];
    const text = `${failed.map(({ title }) => title).join('. ')}. ${agreement(prepared, fitted)}`;
    return failed.length > 0
      ? [
          verdict('benchmark-in-doubt', {
            verdict: 'caution',
            title: `The ${fitted.name} is in doubt`,
            text,
            weight: 0.3,
          }),
        ]
      : [];
  });
  const table = tableOf(
    { name: 'comparison', title: 'Sources by model', bulky: rows.length > 5000 },
    { model: 'Model', ...SOURCE_HEADINGS },
    rows,
  );
  return merged([{ findings: [brief], tables: [table], sections: [{ title: 'Models', items }] }, ...doubts]);
}

export function reportFit(prepared: PreparedChoice, fits: readonly ChoiceFit[], naming = UNNAMED): Part {
  const measures = fits.map(measuresOf);
  const names = Object.keys(measures[0]) as (keyof Measures)[];
  const compared = fits.length > 1;
  const table = tableOf<string>(
    {
      name: 'models',
      title: 'How well each model predicts',
      caption: `Sums of log probabilities: higher is better${names.includes('aic') ? ', except for AIC' : ''}.`,
    },
    {
      model: 'Model',
      ...Object.fromEntries(names.map((name) => [name, MEASURES[name]])),
      ...(compared && { behind: ['Behind the best', 'number'], behindError: ['Its error', 'number'] }),
    },
    shortfalls(fits).map((standing, i) => ({
      model: fits[i].name,
      ...Object.fromEntries(names.map((name) => [name, measures[i][name] ?? null])),
      ...standing,
    })),
  );
  return merged([
    compared
      ? reportComparison(prepared, fits, naming)
      : { sections: [{ title: 'Fit', items: [{ type: 'table', table: 'models' }] }] },
    {
      summary: {
        ...measures[0],
        ...(measures[0].loo !== undefined && { looUnreliable: fits[0].assessment.unreliable }),
      },
      tables: [table],
    },
    ...fits.map(boundedEvidence),
    predictionChecks(fits[0]),
    reportShares(fits[0], naming),
  ]);
}
