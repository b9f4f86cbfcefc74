import { Random } from '../../../numerics/random';
import type { FitContext, Fitted, Task } from '../../../fitting/kind';
import { type Appraisal, type AppraisalMethod, appraise } from '../decide/appraisal';
import { sensitivityCases, withChanges } from '../decide/changes';
import { decide, type Decision, myopicLoss } from '../decide/outlook';
import { policyMap } from '../decide/policy-map';
import { qualityOf, scaleOf, type Situation, solveFor, valueIn } from '../decide/situation';
import {
  type InformationStudy,
  SD_MULTIPLES,
  uncertaintyCase,
  type UncertaintyCase,
} from '../decide/value-of-information';
import { stateOf } from '../decide/what-if';
import { previewOf, reportOf } from '../report/report';
import type { LaunchResults } from '../report/results';
import type { LaunchProblem } from '../spec/prepare';
import { ESTIMATING, initialStateOf } from './initial-state';
import { drawsOf } from './parameter-draws';

const [PATHS, PREVIEW_PATHS] = [20_000, 2000];
/** Stands in for today's doubt in comparisons, where there is none. */
const FALLBACK_SD = 0.5;

const appraisalTask: Task<AppraisalMethod, { situation: Situation; main: boolean }, Appraisal> = {
  name: 'launch.outlook',
  run: (method, { situation, main }) => appraise(situation, method, main),
};

const policyTask: Task<number, Situation, Pick<LaunchResults, 'policy' | 'myopic'> & { finer: Decision }> = {
  name: 'launch.policy',
  run(key, situation) {
    const programme = solveFor(situation, 1);
    return {
      policy: policyMap(programme, situation),
      myopic: myopicLoss(programme, situation, PATHS / 4, key),
      finer: decide(solveFor(situation, 2, { policyAges: 0 }), situation),
    };
  },
};

const valueTask: Task<null, Situation, number> = { name: 'launch.value', run: (_, situation) => valueIn(situation) };

const uncertaintyTask: Task<InformationStudy, number, UncertaintyCase> = { name: 'launch.doubt', run: uncertaintyCase };

export const decisionTasks = [appraisalTask, policyTask, valueTask, uncertaintyTask];

export async function fit(prepared: LaunchProblem, context: FitContext): Promise<Fitted> {
  const { naming } = context;
  const random = new Random(context.seed, 'launch.paths');
  const method = { key: random.integer(2 ** 30), paths: PATHS, researchCost: prepared.researchCost };
  const { key } = method;
  const initial = await initialStateOf(prepared, context, (soFar) =>
    context.preview(() => previewOf(appraise(soFar(), { ...method, paths: PREVIEW_PATHS }), naming, true)),
  );
  const { situation, prior, past, history } = initial;
  const start = <Shared, Input, Output>(
    stage: string,
    done: number,
    task: Task<Shared, Input, Output>,
    shared: Shared,
    inputs: Input[],
  ): Promise<Output>[] =>
    context.start({ stage, task, shared, inputs, until: past ? ESTIMATING + (1 - ESTIMATING) * done : done });

  const changed = prepared.scenarios.map(({ changes }) => withChanges(situation, changes));
  const asked = [situation, ...changed].map((one, place) => ({ situation: one, main: place === 0 }));
  const [appraising, ...appraisingScenarios] = start('Solving the decision', 0.2, appraisalTask, method, asked);
  const [planning] = start('Checking on a finer grid', 0.3, policyTask, key, [situation]);

  const sd = situation.inputs.sd || FALLBACK_SD;
  const opportunities = history
    ? undefined
    : qualityOf(prepared.opportunities ?? {}, scaleOf(situation), { mean: prior.mean, sd: Math.min(2 * sd, 3) });
  const study = { situation, opportunities, failureCap: prepared.failureCap, key };
  const doubts = SD_MULTIPLES.map((times) => times * sd);
  const doubting = start('Comparing launch rules', 0.7, uncertaintyTask, study, doubts);

  const cases = sensitivityCases(situation);
  const draws = drawsOf(initial, prepared, random);
  const others = [
    situation,
    ...cases.flatMap(({ situations }) => situations.filter((one) => one !== undefined)),
    ...draws,
  ];
  const varying = start('Varying the inputs', 1, valueTask, null, others);

  const main = await appraising;
  context.preview(() => previewOf(main, naming, past !== undefined));
  const values = await Promise.all(varying);
  // The rough grid's own error is taken out, so that these can be set beside the value.
  const valueOf = (one?: Situation): number =>
    one ? values[others.indexOf(one)] - values[0] + main.outlook.value : NaN;
  const scenarios = await Promise.all(appraisingScenarios);
  const analysis: LaunchResults = {
    ...initial,
    ...main,
    ...(await planning),
    prepared,
    naming,
    bySd: await Promise.all(doubting),
    sensitivity: cases.map(({ situations, ...about }) => ({ ...about, values: situations.map(valueOf) })),
    scenarios: scenarios.map((one, i) => ({ ...one, name: prepared.scenarios[i].name })),
    drawn: draws.map(valueOf),
  };
  return { report: reportOf(analysis), state: stateOf(situation, method) };
}
