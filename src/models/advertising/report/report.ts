import { labelOf, type Naming } from '../../../report/naming';
import { merged } from '../../../report/parts';
import type { Report } from '../../../report/report';
import type { Campaign } from '../model/campaign';
import { allocationOf } from './allocation';
import { checksOf } from './checks';
import { contributionsOf } from './contributions';
import { decompositionOf } from './decomposition';
import { dynamicsOf } from './dynamics';
import { decidingBlindSpots, headlineOf } from './headline';
import { parametersOf } from './parameters';
import { planOf } from './plan';
import { regionalPlanOf, regionsOf } from './regions';
import type { Results } from './results';
import { scenariosOf } from './scenarios';
import { shapesOf } from './shapes';
import { inSample, testsOf } from './tests';
import { relabelled, wordsOf } from './wording';

type Later = Pick<Results, 'allocation' | 'plan' | 'holdouts' | 'otherBaseline' | 'comparison'>;

const [MOST_FIGURES, MOST_WORDS] = [4, 85];

function inReadersWords(campaign: Campaign, naming: Naming): Campaign {
  return {
    ...campaign,
    salesLabel: labelOf(naming, campaign.salesLabel),
    themes: campaign.themes.map((theme) => relabelled(theme, naming)),
    leftOut: campaign.leftOut.map((theme) => relabelled(theme, naming)),
    controls: campaign.controls.map((control) => relabelled(control, naming)),
  };
}

/** The first two, and as many more as there is room for. The tabs have them all. */
function inBrief(findings: readonly string[]): string[] {
  const wordsUpTo = (last: number): number =>
    findings
      .slice(0, last + 1)
      .join(' ')
      .split(' ').length;
  return findings.filter((_, k) => k < 2 || wordsUpTo(k) <= MOST_WORDS);
}

/** What to do comes first, unless the data say too little to do much. A check that fails comes before either. */
function findingsOf(
  results: Results,
  { checks }: Report,
  found: readonly string[],
  advice: readonly string[],
): string[] {
  const [first, ...others] = found;
  if (decidingBlindSpots(results).length > 0) return [first, ...advice, ...others];
  const failed = checks.find(({ verdict }) => verdict === 'bad')?.title;
  const warning = failed ? `Do not act on this yet: ${failed[0].toLowerCase()}${failed.slice(1)}. ` : '';
  return [...advice, ...found].map((finding, k) => (k === 0 ? warning + finding : finding));
}

/** Writes all that the chains alone can say, while other threads work on the rest. What it returns adds that. */
export function draftOf(found: Omit<Results, 'words' | keyof Later>): (later: Later) => Report {
  const { campaign, naming } = found;
  const early = { ...found, campaign: inReadersWords(campaign, naming), words: wordsOf(campaign, naming) };
  const { sampler, detail } = parametersOf(early);
  const { opening, advice } = headlineOf(early);
  const checks = [...sampler, ...checksOf(early)];
  const past = [opening, ...contributionsOf(early), ...regionsOf(early), ...decompositionOf(early)];
  const [scenarios, shapes] = [scenariosOf(early), [...shapesOf(early), ...dynamicsOf(early), inSample(early)]];
  return (later) => {
    const [results, { plan, allocation }] = [{ ...early, ...later }, later];
    const budget = merged([
      ...(plan ? planOf(results, plan) : []),
      ...(allocation ? allocationOf(results, allocation) : []),
    ]);
    const rest = merged([...shapes, ...testsOf(results), ...detail]);
    const report = merged([
      { main: budget.main },
      ...checks,
      ...past,
      budget,
      regionalPlanOf(results),
      scenarios,
      advice,
      rest,
    ]);
    const findings = [...findingsOf(results, report, opening.findings ?? [], budget.findings), ...rest.findings];
    return { ...report, headline: report.headline?.slice(0, MOST_FIGURES), findings: inBrief(findings) };
  };
}
