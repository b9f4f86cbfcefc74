// A saved result keeps the situation, from which the programme is solved again in a moment.
import * as z from 'zod';
import { floats } from '../../../economics/typical-market';
import type { State } from '../../../report/report';
import type { Control } from '../../../report/what-if';
import type { WhatIf } from '../../../fitting/kind';
import { meanCarryover, MOST_LIFE } from '../model/inputs';
import { decisionSentence, termsSentence } from '../report/decision';
import { survivalFigure, survivalTable } from '../report/outlook';
import { type AppraisalMethod, appraise } from './appraisal';
import { withChanges } from './changes';
import type { Situation } from './situation';

const amount = z.number().min(0);
const positive = z.number().positive();
const spread = amount.max(10);
const curve = z.object({
  from: z.number(),
  step: positive,
  values: floats.refine((values) => values.length >= 4 && values.every(Number.isFinite)),
});

const saved = z.object({
  key: z.number(),
  /** Results of version 0.1.0 do not say, and their what-ifs followed 4,000. */
  paths: z.int().min(2).max(100_000).multipleOf(2).default(4000),
  researchCost: positive.optional(),
  situation: z.object({
    inputs: z
      .object({
        size: positive,
        margin: positive,
        curves: z.object({ share: curve, profit: curve }).optional(),
        count: positive,
        noise: spread,
        localNoise: spread,
        novelty: z.array(z.number().min(-5).max(5)).max(52),
        effectiveness: positive,
        saturation: amount,
        elasticity: spread,
        carryover: amount,
        goodwillNoise: spread,
        fixed: amount,
        entry: amount,
        discount: positive.lt(1),
        sd: spread,
        life: z.int().min(1).max(MOST_LIFE).optional(),
        decline: z.object({ rate: amount.lt(1), after: z.number() }).optional(),
        cannibalization: z.object({ rate: z.number(), sd: amount, margin: amount }).optional(),
      })
      .refine((inputs) => meanCarryover(inputs) < 1),
    start: z.array(z.object({ mean: z.number(), goodwill: amount })).min(1),
    age: amount,
    support: amount,
    holdsSales: z.boolean(),
    periods: z.int().min(1).max(260),
    unit: z.string(),
  }),
});

export function stateOf(situation: Situation, method: AppraisalMethod): State {
  const [inputs, given] = [situation.inputs, method].map((all) =>
    Object.fromEntries(Object.entries(all).filter(([, value]) => value !== undefined)),
  );
  return { version: 1, value: saved.parse({ ...given, situation: { ...situation, inputs } }) };
}

export const whatIf: WhatIf = {
  controls(state) {
    const situation = saved.safeParse(state.value).data?.situation;
    if (!situation) return [];
    const { inputs, age } = situation;
    const change = (key: string, label: string, min = -0.5, max = 0.5): Control => ({
      type: 'slider',
      key,
      label,
      min,
      max,
      step: 0.05,
      initial: 0,
      format: 'percent',
    });
    const step = 10 ** Math.floor(Math.log10(Math.max(inputs.fixed, inputs.entry / 20)));
    const entry: Control = {
      type: 'slider',
      key: 'entry',
      label: 'Entry cost',
      min: 0,
      max: 100 * step + step * Math.ceil(inputs.entry / step),
      step: step / 2,
      initial: inputs.entry,
      format: 'number',
    };
    const { life, cannibalization: taken } = inputs;
    const lives: Control[] =
      life === undefined
        ? []
        : [
            {
              type: 'slider',
              key: 'life',
              label: `Life, in ${situation.unit}s from the launch`,
              min: age + 1,
              max: Math.min(2 * (age + life), MOST_LIFE),
              step: 1,
              initial: age + life,
              format: 'integer',
            },
          ];
    const rates: Control[] = taken
      ? [
          {
            type: 'slider',
            key: 'cannibalization',
            label: 'Cannibalization',
            min: Math.min(0, Math.floor(20 * taken.rate) / 20),
            max: Math.max(0.95, taken.rate),
            step: 0.01,
            initial: taken.rate,
            format: 'percent',
          },
        ]
      : [];
    return [
      change('salesChange', 'Expected sales', -0.5, 1),
      ...(inputs.sd > 0 ? [change('doubtChange', 'Doubt about sales', -1, 1)] : []),
      change('marginChange', 'Margin'),
      ...(inputs.fixed > 0 ? [change('fixedChange', 'Fixed cost', -0.9, 1)] : []),
      ...(inputs.elasticity > 0 ? [change('effectivenessChange', 'Advertising effectiveness')] : []),
      ...(age === 0 && step > 0 ? [entry] : []),
      ...lives,
      ...rates,
    ];
  },

  answer(state, values, naming) {
    const { situation, ...method } = saved.parse(state.value);
    const at = (name: string, otherwise = 0): number => Number(values[name] ?? otherwise);
    const { entry, life, cannibalization } = situation.inputs;
    /** A level that differs from the spec's. */
    const other = (name: string, given?: number): number | undefined =>
      given === undefined || at(name, given) === given ? undefined : at(name);
    const lived = other('life', life && life + situation.age);
    const changes = {
      salesChange: at('salesChange'),
      doubtChange: at('doubtChange'),
      marginChange: at('marginChange'),
      fixedChange: at('fixedChange'),
      effectivenessChange: at('effectivenessChange'),
      entry: other('entry', entry),
      life: lived && Math.round(lived),
      cannibalization: other('cannibalization', cannibalization?.rate),
    };
    const changed = withChanges(situation, changes);
    const appraisal = appraise(changed, method);
    const settings = Object.entries(changes).flatMap(([name, value]) =>
      value === undefined || (value === 0 && name.endsWith('Change'))
        ? []
        : [`  ${name} = ${Number(value.toPrecision(12))}`],
    );
    return {
      findings: [decisionSentence(appraisal, naming), termsSentence(appraisal, naming)],
      tables: [survivalTable(changed, appraisal.outlook)],
      figures: [survivalFigure(changed)],
      spec: ['scenario "What if" {', ...settings, '}'].join('\n'),
    };
  },
};
