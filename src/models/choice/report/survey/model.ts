// What any choice model reports, less what it would say of mere places on a screen.
import type { Naming } from '../../../../report/naming';
import { merged, type Part, verdict } from '../../../../report/parts';
import { gainsOf } from '../../decide/gains';
import type { ChoiceParameter } from '../../estimate/parameters';
import type { Study } from '../../estimate/survey/study';
import { leavesSpread } from '../../estimate/classes/search';
import { occasionCount } from '../../model/occasions';
import { nameOf } from '../../spec/build-model';
import { reportFit } from '../fit';
import { reportParameters } from '../parameters';
import { reportOf } from '../report';
import { reportSources } from '../sources';
import { reportTastes } from '../tastes';
import { reportSegmentSampler } from './convergence';

/** The survey's own report says these better. */
const REPLACED = ['price-sign', 'shares-missed', 'willingnessToPay'];

function withoutReplaced({ warnings = [], checks, tables, sections, summary }: Part): Part {
  const gone = warnings.filter(({ code }) => REPLACED.includes(code));
  return {
    summary,
    warnings: warnings.filter((warning) => !gone.includes(warning)),
    checks: checks?.filter(({ text }) => !gone.some(({ message }) => message.endsWith(text))),
    tables: tables?.filter(({ name }) => !REPLACED.includes(name)),
    sections: sections?.filter(
      ({ items }) => !items.some((item) => item.type !== 'text' && REPLACED.includes(item.table)),
    ),
  };
}

function scenariosOf({ prepared, fitted }: Study, naming: Naming): Part {
  if (!fitted || prepared.scenarios.length === 0) return {};
  const { tables, sections } = reportOf(prepared, [fitted], [], naming);
  return {
    tables: tables.filter(({ name }) => ['scenarios', 'revenue'].includes(name)),
    sections: sections.filter(({ title }) => title === 'Scenarios'),
  };
}

/** Shares are surer than they should be where the model hides differences between people. */
function basisCheck({ basis, classes, segmented, prepared, survey }: Study): Part {
  const { settings, choices } = prepared.ingredients;
  if (segmented)
    return verdict('segmented-tastes', {
      verdict: 'good',
      title: 'Tastes come in segments, and the results allow for it',
      text: `Part-worths, importances and shares rest on ${segmented.classes.chosen.count} segments, and on any differences within them. The model’s parameters describe one smooth spread of tastes, so they may differ a little.${classes ? '' : ' Add classes = 1..5 to estimate to see the segments.'}`,
    });
  if (survey.market.products.length === 0 && !survey.goal) return {};
  const advice =
    choices.households && settings.estimate.values.method === 'ml'
      ? ' Remove method = "ml" to give each respondent tastes of their own.'
      : '';
  const text = `Where they differ, like products take more from each other than is shown, and shares may lie outside their intervals.${advice}`;
  if (basis === 'pooled')
    return verdict('same-tastes', {
      verdict: 'caution',
      title: 'The simulator gives everyone the same tastes',
      text,
      weight: 4,
    });
  if (basis === 'classes' && classes && leavesSpread(classes.chosen))
    return verdict('same-tastes', {
      verdict: 'caution',
      title: 'The simulator gives all in a segment the same tastes',
      text,
      weight: 3,
    });
  return {};
}

export function reportModel(study: Study, parameters: readonly ChoiceParameter[], naming: Naming): Part {
  const { prepared, fitted, survey, basis } = study;
  const { households, occasions } = prepared.ingredients.choices;
  const summary = {
    form: basis === 'classes' || !fitted ? 'latent class logit' : nameOf(fitted.model),
    method: basis === 'classes' ? 'ml' : (fitted?.estimates.method ?? null),
    ...(study.segmented && { tasteSegments: study.segmented.classes.chosen.count }),
    households: households?.length ?? null,
    occasions: occasionCount(occasions),
    focus: prepared.ingredients.choices.alternatives[prepared.focus],
  };
  if (!fitted) return merged([{ summary }, basisCheck(study)]);
  return merged([
    { summary },
    basisCheck(study),
    scenariosOf(study, naming),
    ...[
      reportTastes(prepared, fitted, parameters, naming),
      reportFit(prepared, [fitted], naming),
      reportParameters(prepared, fitted, parameters, naming),
    ].map(withoutReplaced),
    reportSegmentSampler(study, naming),
    survey.positional
      ? { tables: reportSources(prepared, fitted, { gains: gainsOf(fitted), inFull: [] }, naming).tables }
      : {},
  ]);
}
