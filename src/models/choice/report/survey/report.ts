// A survey's result leads with what the study was for.
import { columnsIn } from '../../../../language/tree';
import type { Naming } from '../../../../report/naming';
import { merged } from '../../../../report/parts';
import type { Report } from '../../../../report/report';
import { startingMarket } from '../../decide/market/starting';
import { parametersOf } from '../../estimate/parameters';
import type { Study } from '../../estimate/survey/study';
import { levelRows } from '../../model/survey/profiles';
import { buildModel } from '../../spec/build-model';
import { withinWords } from '../classes/words';
import { reportBest, reportMarket } from './market';
import { reportMisfits } from './misfits';
import { reportModel } from './model';
import { averageOf, reportImportances, reportPartWorths, reportWillingness } from './part-worths';
import { reportRespondents } from './respondents';
import { reportSegments } from './segments';

const MOST_FIGURES = 4;

export function reportSurvey(study: Study, naming: Naming): Report {
  const { prepared, survey, fitted } = study;
  const { ingredients, form } = prepared;
  const { space } = survey.market;
  const parameters = fitted ? parametersOf(fitted) : [];
  // Without interactions, a level is worth the same in every product.
  const interacts = ingredients.read.attributes.some(({ term }) => columnsIn(term.expr).length > 1);
  const others = interacts ? survey.shown : survey.shown.slice(0, 1);
  const worths = { study, naming, others, levels: levelRows(space, others), average: averageOf(study, parameters) };
  const names = buildModel(ingredients, form).coefficients.map(({ name }) => name);

  const best = reportBest(study, naming);
  const items = space.attributes.length === 1 && space.attributes[0].scale === 'levels';
  const market = reportMarket(study, items ? startingMarket(survey) : survey.market, naming);
  const [importances, willingness, segments] = [
    reportImportances(worths),
    reportWillingness(worths, names),
    reportSegments(worths),
  ];
  const whole = merged([
    best,
    market,
    reportPartWorths(worths),
    importances,
    willingness,
    segments,
    reportRespondents(worths),
    reportMisfits(study, naming),
    reportModel(study, parameters, naming),
  ]);

  const told = merged([best, market, importances, segments, willingness]);
  const [failed] = whole.checks
    .filter(({ verdict }) => verdict === 'bad')
    .sort((a, b) => (b.weight ?? 1) - (a.weight ?? 1));
  const doubt = failed
    ? [`${failed.title}, so ${told.findings.length > 0 ? 'what follows may mislead' : 'there is nothing to conclude'}.`]
    : [];
  const main =
    whole.main ?? whole.sections.flatMap((section) => section.items).find((item) => item.type === 'intervals');
  return {
    ...whole,
    headline: told.headline?.slice(0, MOST_FIGURES),
    findings: withinWords([...doubt, ...told.findings], doubt.length + 1).kept,
    main,
    sections: whole.sections
      .map((section) => ({ ...section, items: section.items.filter((item) => item !== main) }))
      .filter(({ items: { length } }) => length > 0),
  };
}
