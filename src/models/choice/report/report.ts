import { merged, type Part } from '../../../report/parts';
import type { Report } from '../../../report/report';
import { reportScenarios } from '../decide/forecasts';
import type { Carryover } from '../estimate/carryover';
import type { ChoiceFit } from '../estimate/fitted';
import { parametersOf } from '../estimate/parameters';
import { occasionCount } from '../model/occasions';
import type { PreparedChoice } from '../spec/prepare';
import { reportFit } from './fit';
import { reportParameters } from './parameters';
import { reportSources } from './sources';
import { reportStocks } from './stocks';
import { reportTastes } from './tastes';

const MOST_SCENARIOS_TOLD = 2;

function scenariosPart({ scenarios, focus }: PreparedChoice, { market, estimates, assessment }: ChoiceFit): Part {
  if (scenarios.length === 0) return {};
  const { findings, tables, figures } = reportScenarios({
    market,
    uncertainty: estimates.draws,
    scenarios,
    sales: assessment.sales,
    focus,
  });
  const items = [...findings.map((text) => ({ type: 'text' as const, text })), ...figures];
  return { findings: findings.slice(0, MOST_SCENARIOS_TOLD), tables, sections: [{ title: 'Scenarios', items }] };
}

/** The spec's own model comes first. */
export function reportOf(
  prepared: PreparedChoice,
  fits: readonly ChoiceFit[],
  carryovers: readonly Carryover[],
): Report {
  const [own] = fits;
  const parameters = parametersOf(own);
  const estimation = reportParameters(prepared, own, parameters);
  const summary = {
    form: own.name,
    method: own.estimates.method,
    households: prepared.ingredients.choices.households?.length ?? null,
    occasions: occasionCount(own.model.occasions),
    focus: own.model.utility.alternatives[prepared.focus],
  };
  const failed = estimation.checks?.find(({ verdict }) => verdict === 'bad');
  return merged([
    {
      summary,
      checks: estimation.checks,
      tables: estimation.tables?.slice(0, 1),
      findings: failed ? [`${failed.title}, so what follows may mislead.`] : [],
    },
    reportSources(prepared, own),
    scenariosPart(prepared, own),
    reportTastes(prepared, own, parameters),
    reportFit(prepared, fits),
    reportStocks(carryovers),
    { ...estimation, checks: [], tables: estimation.tables?.slice(1) },
  ]);
}
