import { Random } from '../../../numerics/random';
import type { FitContext, Fitted, Task } from '../../kind';
import { nudges, withChanges, type Nudged } from '../decide/changes';
import { choose, type Choice } from '../decide/choice';
import { atDoubt, DOUBTS, researchOptions, type AtDoubt, type DoubtStudy, type Research } from '../decide/doubt';
import { decide, outlookOf, withoutLearning, type Decision, type Outlook } from '../decide/outlook';
import { policyMap, type PolicyMap } from '../decide/policy-map';
import { qualityOf, ROUGH, scaleOf, solveFor, type Situation } from '../decide/situation';
import { drawsOf } from './draws';
import type { Prepared } from '../spec/prepare';
import { reportOf } from '../report/report';
import { ESTIMATING, setOut, type SettingOut } from './setting-out';
import { stateOf } from '../decide/what-if';

export interface Analysis extends SettingOut {
  readonly prepared: Prepared;
  readonly outlook: Outlook;
  readonly policy: PolicyMap;
  readonly blind: { readonly goes: boolean; readonly loss: number };
  /** On a grid that is twice as fine every way. */
  readonly finer: Decision;
  readonly doubts: readonly AtDoubt[];
  readonly research: readonly Research[];
  readonly sensitivity: readonly (Omit<Nudged, 'situations'> & { readonly values: readonly number[] })[];
  readonly scenarios: readonly { readonly name: string; readonly situation: Situation; readonly outlook: Outlook }[];
  /** The value under inputs drawn from their estimates' errors. */
  readonly drawn: readonly number[];
}

const PATHS = 20_000;
/** Stands in for today's doubt in comparisons, where there is none. */
const SOME_DOUBT = 0.5;

type Main = Pick<Analysis, 'outlook' | 'policy' | 'blind'>;

const outlookTask: Task<number, Situation, Main> = {
  name: 'launch.outlook',
  run(key, situation) {
    const programme = solveFor(situation, 1);
    return {
      outlook: outlookOf(programme, situation, PATHS, key),
      policy: policyMap(programme, situation),
      blind: withoutLearning(programme, situation, PATHS / 4, key),
    };
  },
};

const finerTask: Task<null, Situation, Decision> = {
  name: 'launch.finer',
  run: (_, situation) => decide(solveFor(situation, 2), situation),
};

const valueTask: Task<null, Situation, Choice> = {
  name: 'launch.value',
  run: (_, situation) => choose(solveFor(situation, ROUGH), situation.start),
};

const doubtTask: Task<DoubtStudy, number, AtDoubt> = { name: 'launch.doubt', run: atDoubt };

export const decisionTasks = [outlookTask, finerTask, valueTask, doubtTask];

export async function fit(prepared: Prepared, context: FitContext): Promise<Fitted> {
  const setting = await setOut(prepared, context);
  const { situation, prior, past, history } = setting;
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

  const doubt = situation.inputs.sd || SOME_DOUBT;
  const opportunities = history
    ? undefined
    : qualityOf(prepared.opportunities ?? {}, scaleOf(situation), { mean: prior.mean, sd: Math.min(2 * doubt, 3) });
  const study = { situation, opportunities, failureCap: prepared.failureCap, key };
  const doubts = await round(
    'Valuing research',
    0.7,
    doubtTask,
    study,
    DOUBTS.map((times) => times * doubt),
  );

  const nudged = nudges(situation);
  const draws = drawsOf(setting, prepared, random);
  const others = [
    situation,
    ...nudged.flatMap(({ situations }) => situations.filter((one) => one !== undefined)),
    ...draws,
  ];
  const choices = await round('Varying the inputs', 1, valueTask, null, others);
  // The rough grid's own error is taken out, so that these can be set beside the value.
  const valueOf = (one?: Situation): number =>
    one ? choices[others.indexOf(one)].value - choices[0].value + main.outlook.value : NaN;

  const analysis: Analysis = {
    ...setting,
    ...main,
    prepared,
    finer,
    doubts,
    research: situation.inputs.sd > 0 ? researchOptions(doubts, prepared.researchCost ?? NaN) : [],
    sensitivity: nudged.map(({ situations, ...about }) => ({ ...about, values: situations.map(valueOf) })),
    scenarios: scenarios.map(({ outlook }, i) => ({
      name: prepared.scenarios[i].name,
      situation: changed[i],
      outlook,
    })),
    drawn: draws.map(valueOf),
  };
  return { report: reportOf(analysis), state: stateOf(situation, key) };
}
