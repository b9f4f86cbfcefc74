import { quantile } from '../../../numerics/statistics';
import type { Naming } from '../../../report/naming';
import { merged } from '../../../report/parts';
import type { Report } from '../../../report/report';
import type { Cell } from '../../../report/table';
import { type Appraisal, verdictOf } from '../decide/appraisal';
import { meanOf } from '../decide/choice';
import { paybackOf } from '../decide/outlook';
import { bestResearch } from '../decide/research';
import { scaleOf } from '../decide/situation';
import { decisionChecks } from './checks';
import { capLoss, researchParts, rulesPart, sensitivityPart } from './choices';
import { decisionSentence, headlineOf } from './decision';
import { findingsPart } from './findings';
import { exitFigure, historyPart, outlookPart, paybackFigure, paybackTable, policyPart } from './outlook';
import { inputsPart } from './parameters';
import { pastChecks, pastPart } from './past';
import type { LaunchResults } from './results';
import { failureOf, lossChance } from './words';

function summaryOf(analysis: LaunchResults): Record<string, Cell> {
  const { outlook, finer, situation, research, myopic, past, drawn, history, prepared, neededLife, study } = analysis;
  const scale = scaleOf(situation);
  const threshold = Number.isFinite(outlook.threshold) ? outlook.threshold : null;
  const best =
    prepared.researchCost !== undefined && research.sales.length > 0 ? bestResearch(research.sales) : undefined;
  const belief = history?.update.beliefs.at(-1);
  return {
    verdict: verdictOf(analysis),
    ...(study && { researchAbout: study.about }),
    launch: outlook.value > 0,
    value: Math.max(outlook.value, 0),
    valueIfLaunched: outlook.value,
    ...(drawn.length > 0 && { valueLower: quantile(drawn, 0.05), valueUpper: quantile(drawn, 0.95) }),
    threshold,
    thresholdSales: threshold === null ? null : scale.salesOf(threshold),
    thresholdShare: threshold === null ? null : scale.shareOf(threshold),
    expectedSales: scale.salesOf(meanOf(situation.start)),
    steadyAdvertising: situation.support,
    ...(belief && { age: situation.age, beliefMean: belief.mean, beliefSd: belief.sd }),
    firstAdvertising: outlook.advertising,
    exited: failureOf(outlook),
    lossChance: lossChance(outlook),
    payback: paybackOf(outlook) ?? null,
    ...(neededLife && { neededLife: neededLife.periods ?? null, valueWithinPeriods: neededLife.valueWithin }),
    researchValue: research.sales.at(-1)?.worth ?? 0,
    ...(research.cannibalization.length > 0 && {
      cannibalizationResearchValue: research.cannibalization.at(-1)?.worth,
    }),
    ...(best && { researchRemoved: Number((1 - best.left).toFixed(2)), researchSpend: best.cost }),
    ignoreLearningLoss: myopic.loss,
    failureCapLoss: capLoss(analysis),
    gridError: Math.abs(finer.value - outlook.value),
    simulatedValue: outlook.simulated.mean,
    simulationError: outlook.simulated.error,
    ...(past && { logLikelihood: past.estimate.logLikelihood, converged: past.estimate.converged }),
  };
}

export function reportOf(analysis: LaunchResults): Report {
  const { past, situation, outlook } = analysis;
  const parts = [
    outlookPart(analysis),
    policyPart(analysis),
    ...researchParts(analysis),
    rulesPart(analysis),
    sensitivityPart(analysis),
    ...(past ? [pastPart(past, situation, analysis.naming)] : []),
    inputsPart(analysis),
  ];
  const estimation = past ? pastChecks(past) : { checks: [], warnings: [] };
  const reason =
    outlook.threshold < 0 ? 'with no fixed or entry cost, any product pays' : 'no product could cover these costs';
  const noThreshold = Number.isFinite(outlook.threshold)
    ? []
    : [{ code: 'no-threshold', message: `There is no threshold: ${reason}.` }];
  const checks = [...estimation.checks, ...decisionChecks(analysis)];
  const answer = {
    headline: headlineOf(analysis, analysis.drawn),
    warnings: [...analysis.warnings, ...estimation.warnings, ...noThreshold],
    checks,
    summary: summaryOf(analysis),
    main: outlook.value > 0 && analysis.policy.exits.length > 0 ? exitFigure(analysis) : paybackFigure(situation),
  };
  const { sections = [], ...findings } = findingsPart(analysis, checks);
  return merged([answer, findings, ...historyPart(analysis), { sections }, ...parts]);
}

/** The decision alone, while the run goes on. */
export function previewOf(appraisal: Appraisal, naming: Naming, estimated: boolean): Report {
  const { situation, outlook } = appraisal;
  const note = estimated
    ? ['This takes the inputs that fit best so far, and does not yet allow for their errors.']
    : [];
  return merged([
    {
      headline: headlineOf(appraisal),
      findings: [decisionSentence(appraisal, naming), ...note],
      tables: [paybackTable(situation, outlook)],
      main: paybackFigure(situation),
    },
  ]);
}
