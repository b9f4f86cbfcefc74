import { quantile } from '../../../numerics/statistics';
import { merged } from '../../../report/parts';
import type { Report } from '../../../report/report';
import type { Cell } from '../../../report/table';
import { meanOf } from '../decide/choice';
import { paybackOf } from '../decide/outlook';
import { scaleOf } from '../decide/situation';
import { decisionChecks } from './checks';
import { capLoss, researchPart, rulesPart, sensitivityPart } from './choices';
import { bestResearch, failureOf, findingsOf, lossChance, studyToBuy } from './findings';
import { exitFigure, historyPart, outlookPart, paybackFigure, policyPart } from './outlook';
import { inputsPart } from './parameters';
import { pastChecks, pastPart } from './past';
import type { LaunchResults } from './results';

function summaryOf(analysis: LaunchResults): Record<string, Cell> {
  const { outlook, finer, situation, research, myopic, past, drawn, history, prepared, neededLife } = analysis;
  const scale = scaleOf(situation);
  const threshold = Number.isFinite(outlook.threshold) ? outlook.threshold : null;
  const best = prepared.researchCost !== undefined && research.length > 0 ? bestResearch(research) : undefined;
  const belief = history?.update.beliefs.at(-1);
  const decision = neededLife ? 'depends-on-life' : outlook.value > 0 ? 'go' : 'stop';
  return {
    verdict: studyToBuy(analysis) ? 'research-first' : decision,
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
    researchValue: research.at(-1)?.worth ?? 0,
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
    ...historyPart(analysis),
    outlookPart(analysis),
    policyPart(analysis),
    researchPart(analysis),
    rulesPart(analysis),
    sensitivityPart(analysis),
    ...(past ? [pastPart(past, situation)] : []),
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
    findings: findingsOf(analysis, checks),
    warnings: [...analysis.warnings, ...estimation.warnings, ...noThreshold],
    checks,
    summary: summaryOf(analysis),
    main: analysis.policy.exits.length > 0 ? exitFigure(analysis) : paybackFigure(situation),
  };
  return merged([answer, ...parts]);
}
