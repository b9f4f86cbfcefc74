import { type Naming, UNNAMED } from '../../../report/naming';
import { merged, type Part } from '../../../report/parts';
import type { Report } from '../../../report/report';
import { forecastSales } from '../decide/forecast-sales';
import type { ScenarioVerdict } from '../decide/forecast-words';
import { reportScenarios } from '../decide/forecasts';
import { gainsOf } from '../decide/gains';
import { readState, stateOf } from '../decide/state';
import type { Carryover } from '../estimate/carryover';
import type { ChoiceFit } from '../estimate/fitted';
import { parametersOf } from '../estimate/parameters';
import { occasionCount } from '../model/occasions';
import type { PreparedChoice } from '../spec/prepare';
import { Narrator, sourcesInFull } from './findings';
import { reportFit } from './fit';
import { headlineGains } from './headline';
import { reportParameters } from './parameters';
import { reportSources } from './sources';
import { reportStocks } from './stocks';
import { reportTastes } from './tastes';
import { decisionsOf, figuresOf, sentencesOf } from './verdicts';

const MOST_FIGURES = 4;
const MOST_WORDS = 80;

function scenariosOf(
  { scenarios, focus }: PreparedChoice,
  fitted: ChoiceFit,
  naming: Naming,
): Part & { verdicts: ScenarioVerdict[] } {
  const kept = scenarios.length > 0 && readState(stateOf(fitted, focus));
  if (!kept) return { verdicts: [] };
  const { findings, verdicts, tables, figures } = reportScenarios(forecastSales(kept, scenarios), naming);
  const items = [...findings.map((text) => ({ type: 'text' as const, text })), ...figures];
  return { verdicts, tables, sections: [{ title: 'Scenarios', items }] };
}

/** The first of them, and each later one that there is room for. The tabs say the same at more length. */
function briefly(sentences: readonly string[]): string[] {
  let left = MOST_WORDS;
  return sentences.filter((sentence, i) => {
    const words = sentence.split(' ').length;
    if (i > 0 && words > left) return false;
    left -= words;
    return true;
  });
}

/** The model that gives the answer comes first. */
export function reportOf(
  prepared: PreparedChoice,
  fits: readonly ChoiceFit[],
  carryovers: readonly Carryover[],
  naming = UNNAMED,
): Report {
  const [own] = fits;
  const parameters = parametersOf(own);
  const estimation = reportParameters(prepared, own, parameters, naming);
  const summary = {
    form: own.name,
    method: own.estimates.method,
    households: prepared.ingredients.choices.households?.length ?? null,
    occasions: occasionCount(own.model.occasions),
    focus: own.model.utility.alternatives[prepared.focus],
  };
  const narrator = new Narrator(prepared, own, naming);
  const gains = gainsOf(own);
  const told = headlineGains(
    own.market,
    gains.filter(({ mover }) => mover === prepared.focus),
  );
  const inFull = sourcesInFull(
    narrator,
    told.filter(({ clear }) => clear),
  );
  const { verdicts, ...scenarios } = scenariosOf(prepared, own, naming);
  const details = merged([
    { summary, checks: estimation.checks, tables: estimation.tables?.slice(0, 1) },
    reportSources(prepared, own, { gains, inFull }, naming),
    scenarios,
    reportTastes(prepared, own, parameters, naming),
    reportFit(prepared, fits, naming),
    reportStocks(carryovers, naming),
    { ...estimation, checks: [], tables: estimation.tables?.slice(1) },
  ]);

  const failed = details.checks.find(({ verdict }) => verdict === 'bad');
  const [figures, sentences] = [figuresOf(narrator, told, prepared.focus), sentencesOf(narrator, told)];
  const [next, ...later] = verdicts.map(({ sentence }) => sentence);
  const opening: Part = {
    headline: [...figures.first, ...verdicts.map(({ figure }) => figure), ...figures.rest].slice(0, MOST_FIGURES),
    decisions: [...decisionsOf(narrator, told), ...verdicts.map(({ decision }) => decision)],
    findings: briefly([
      ...(failed ? [`${failed.title}, so what follows may mislead.`] : []),
      ...sentences.first,
      ...(next ? [next] : []),
      ...details.findings,
      ...sentences.rest,
      ...later,
    ]),
  };
  return merged([opening, { ...details, findings: [] }]);
}
