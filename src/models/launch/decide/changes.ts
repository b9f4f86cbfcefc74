// The same decision under other assumptions.
import { clamp } from '../../../common/numbers';
import { type LaunchInputs, meanCarryover, MOST_LIFE, UNSATURATED } from '../model/inputs';
import { meanOf } from './choice';
import { scaleOf, type Situation } from './situation';

/** A scenario's settings. */
export interface Changes {
  readonly salesChange: number;
  readonly doubtChange: number;
  readonly marginChange: number;
  readonly fixedChange: number;
  readonly effectivenessChange: number;
  readonly entry?: number;
  /** From the launch, as in `market`. */
  readonly life?: number;
  readonly cannibalization?: number;
}

/** Moves the belief, so that under `inputs` it stands for `times` the sales that it did. */
function withSales(situation: Situation, inputs: LaunchInputs, times: number): Situation {
  const mean = meanOf(situation.start);
  const share = scaleOf(situation).shareOf(mean);
  const shift = scaleOf({ ...situation, inputs }).qualityOf(Math.min(times * share, (1 + share) / 2)) - mean;
  return { ...situation, inputs, start: situation.start.map((one) => ({ ...one, mean: one.mean + shift })) };
}

export function withInputs(situation: Situation, changed: Partial<LaunchInputs>): Situation {
  const inputs = { ...situation.inputs, ...changed };
  return situation.holdsSales ? withSales(situation, inputs, 1) : { ...situation, inputs };
}

export function withChanges(situation: Situation, changes: Changes): Situation {
  const { inputs: old } = situation;
  const inputs = {
    ...old,
    sd: old.sd * (1 + changes.doubtChange),
    margin: old.margin * (1 + changes.marginChange),
    fixed: old.fixed * (1 + changes.fixedChange),
    effectiveness: old.effectiveness * (1 + changes.effectivenessChange),
    entry: changes.entry ?? old.entry,
    life: changes.life === undefined ? old.life : changes.life - situation.age,
    cannibalization:
      changes.cannibalization === undefined
        ? old.cannibalization
        : { sd: 0, margin: old.margin, ...old.cannibalization, rate: changes.cannibalization },
  };
  const sold = changes.salesChange === 0 ? situation : withSales(situation, old, 1 + changes.salesChange);
  return { ...sold, inputs, periods: Math.min(situation.periods, inputs.life ?? Infinity) };
}

export const SENSITIVITY_STEP = 0.1;

export interface SensitivityCase {
  /** As in a spec. */
  readonly name: string;
  readonly label: string;
  /** With the input 10% lower, and 10% higher. Undefined where that is out of its range. */
  readonly situations: readonly (Situation | undefined)[];
}

const VARIED = [
  ['sd', 'belief.sd', 'Doubt'],
  ['margin', 'market.margin', 'Margin'],
  ['noise', 'market.noise', 'Noise in demand'],
  ['localNoise', 'market.localNoise', 'Local noise'],
  ['effectiveness', 'goodwill.effectiveness', 'Advertising effectiveness'],
  ['saturation', 'goodwill.saturation', 'Goodwill saturation'],
  ['elasticity', 'goodwill.elasticity', 'Goodwill elasticity'],
  ['carryover', 'goodwill.carryover', 'Goodwill carryover'],
  ['goodwillNoise', 'goodwill.noise', 'Noise in carryover'],
  ['fixed', 'costs.fixed', 'Fixed cost'],
  ['entry', 'costs.entry', 'Entry cost'],
] as const;

/** Every input that plays a part, moved by a tenth either way. */
export function sensitivityCases(situation: Situation): SensitivityCase[] {
  const { inputs } = situation;
  const both = (name: string, label: string, at: (times: number) => Situation): SensitivityCase => ({
    name,
    label,
    situations: [1 - SENSITIVITY_STEP, 1 + SENSITIVITY_STEP]
      .map(at)
      .map((one) => (meanCarryover(one.inputs) < 1 ? one : undefined)),
  });
  const plays = ([key, name]: (typeof VARIED)[number]): boolean =>
    inputs[key] > 0 &&
    !(key === 'saturation' && inputs[key] === UNSATURATED) &&
    !(name.startsWith('goodwill') && inputs.elasticity === 0);
  const novelty = (times: number): Situation =>
    withInputs(situation, { novelty: inputs.novelty.map((one) => times * one) });
  const { life, decline, cannibalization } = inputs;
  const living = (times: number): Situation => {
    const whole = Math.round(times * ((life ?? 0) + situation.age));
    return withInputs(situation, { life: clamp(whole - situation.age, 1, MOST_LIFE) });
  };
  return [
    ...(life !== undefined && life + situation.age >= 10 ? [both('market.life', 'Life', living)] : []),
    ...(decline
      ? [
          both('market.decline', 'Decline', (times) =>
            withInputs(situation, { decline: { ...decline, rate: times * decline.rate } }),
          ),
        ]
      : []),
    ...(cannibalization?.rate
      ? [
          both('market.cannibalization', 'Cannibalization', (times) =>
            withInputs(situation, { cannibalization: { ...cannibalization, rate: times * cannibalization.rate } }),
          ),
        ]
      : []),
    both('belief.sales', 'Expected sales', (times) => withSales(situation, inputs, times)),
    ...VARIED.filter(plays).map(([key, name, label]) =>
      both(name, label, (times) => withInputs(situation, { [key]: times * inputs[key] })),
    ),
    ...(inputs.novelty.length > 0 ? [both('market.novelty', 'Novelty', novelty)] : []),
    both('costs.discount', 'Interest rate', (times) => withInputs(situation, { discount: inputs.discount ** times })),
  ];
}
