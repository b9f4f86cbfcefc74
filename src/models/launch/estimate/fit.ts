import { Random } from '../../../numerics/random';
import type { FitContext, Fitted, Task } from '../../../fitting/kind';
import { sensitivityCases, withChanges } from '../decide/changes';
import { type AdvertisingChoice, choose } from '../decide/choice';
import { neededLifeOf } from '../decide/needed-life';
import { decide, type Decision, myopicLoss, outlookOf } from '../decide/outlook';
import { policyMap } from '../decide/policy-map';
import { qualityOf, ROUGH, scaleOf, type Situation, solveFor } from '../decide/situation';
import {
  type InformationStudy,
  researchOptions,
  SD_MULTIPLES,
  uncertaintyCase,
  type UncertaintyCase,
} from '../decide/value-of-information';
import { stateOf } from '../decide/what-if';
import { reportOf } from '../report/report';
import type { LaunchResults } from '../report/results';
import type { LaunchProblem } from '../spec/prepare';
import { ESTIMATING, initialStateOf } from './initial-state';
import { drawsOf } from './parameter-draws';

const PATHS = 20_000;
/** Stands in for today's doubt in comparisons, where there is none. */
const FALLBACK_SD = 0.5;

type Main = Pick<LaunchResults, 'outlook' | 'policy' | 'myopic' | 'neededLife'>;

const outlookTask: Task<number, Situation, Main> = {
  name: 'launch.outlook',
  run(key, situation) {
    const programme = solveFor(situation, 1);
    const outlook = outlookOf(programme, situation, PATHS, key);
    return {
      outlook,
      neededLife: neededLifeOf(situation, outlook),
      policy: policyMap(programme, situation),
      myopic: myopicLoss(programme, situation, PATHS / 4, key),
    };
  },
};

const finerTask: Task<null, Situation, Decision> = {
  name: 'launch.finer',
  run: (_, situation) => decide(solveFor(situation, 2), situation),
};

const valueTask: Task<null, Situation, AdvertisingChoice> = {
  name: 'launch.value',
  run: (_, situation) => choose(solveFor(situation, ROUGH), situation.start),
};

const uncertaintyTask: Task<InformationStudy, number, UncertaintyCase> = { name: 'launch.doubt', run: uncertaintyCase };

export const decisionTasks = [outlookTask, finerTask, valueTask, uncertaintyTask];

export async function fit(prepared: LaunchProblem, context: FitContext): Promise<Fitted> {
  const initial = await initialStateOf(prepared, context);
  const { situation, prior, past, history } = initial;
  const random = new Random(context.seed, 'launch.paths');
  const key = random.integer(2 ** 30);
  const round = <Shared, Input, Output>(
    stage: string,
    done: number,
    task: Task<Shared, Input, Output>,
    shared: Shared,
    inputs: Input[],
  ): Promise<Output[]> =>
    context.round({ stage, task, shared, inputs, until: past ? ESTIMATING + (1 - ESTIMATING) * done : done });

  const changed = prepared.scenarios.map(({ changes }) => withChanges(situation, changes));
  const [main, ...scenarios] = await round('Solving the decision', 0.2, outlookTask, key, [situation, ...changed]);
  const [finer] = await round('Checking on a finer grid', 0.4, finerTask, null, [situation]);

  const sd = situation.inputs.sd || FALLBACK_SD;
  const opportunities = history
    ? undefined
    : qualityOf(prepared.opportunities ?? {}, scaleOf(situation), { mean: prior.mean, sd: Math.min(2 * sd, 3) });
  const study = { situation, opportunities, failureCap: prepared.failureCap, key };
  const bySd = await round(
    'Valuing research',
    0.7,
    uncertaintyTask,
    study,
    SD_MULTIPLES.map((times) => times * sd),
  );

  const cases = sensitivityCases(situation);
  const draws = drawsOf(initial, prepared, random);
  const others = [
    situation,
    ...cases.flatMap(({ situations }) => situations.filter((one) => one !== undefined)),
    ...draws,
  ];
  const choices = await round('Varying the inputs', 1, valueTask, null, others);
  // The rough grid's own error is taken out, so that these can be set beside the value.
  const valueOf = (one?: Situation): number =>
    one ? choices[others.indexOf(one)].value - choices[0].value + main.outlook.value : NaN;

  const analysis: LaunchResults = {
    ...initial,
    ...main,
    prepared,
    finer,
    bySd,
    research: situation.inputs.sd > 0 ? researchOptions(bySd, prepared.researchCost ?? NaN) : [],
    sensitivity: cases.map(({ situations, ...about }) => ({ ...about, values: situations.map(valueOf) })),
    scenarios: scenarios.map(({ outlook, neededLife }, i) => ({
      name: prepared.scenarios[i].name,
      situation: changed[i],
      outlook,
      neededLife,
    })),
    drawn: draws.map(valueOf),
  };
  return { report: reportOf(analysis), state: stateOf(situation, key, prepared.researchCost !== undefined) };
}
