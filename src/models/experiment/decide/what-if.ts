// Of a measured test: another cool-down, and the chance of a lift of some size. Of a plan: any design's power, and its test block.
import { clamp } from '../../../common/numbers';
import { counted, listed } from '../../../common/words';
import type { WhatIf } from '../../../fitting/kind';
import { writeText } from '../../../language/write';
import { tTail } from '../../../numerics/distributions';
import { formatInterval, formatPercent } from '../../../report/format';
import { tableOf } from '../../../report/table';
import type { Answer, Control, ControlValues } from '../../../report/what-if';
import { detectableLift, effectOf, marginOf, powerOf } from '../model/effect';
import {
  chanceOf,
  changeOf,
  effectRows,
  effectsTable,
  liftsAround,
  POWER_MARK,
  type Words,
  wordsOf,
} from '../report/words';
import { saved, type SavedCell, type SavedPlan } from './state';

function testBlock(label: string, settings: Readonly<Record<string, string | number>>): string {
  const lines = Object.entries(settings).map(([key, value]) => `  ${key} = ${value}\n`);
  return `test ${label && `${writeText(label)} `}{\n${lines.join('')}}`;
}

function cellControls(cells: readonly SavedCell[], unit: string): Control[] {
  const most = Math.max(...cells.map(({ totals }) => totals.length - 1));
  const [{ name, cooldown }] = cells;
  const cell: Control = {
    type: 'choice',
    key: 'cell',
    label: 'Cell',
    options: cells.map((one) => one.name),
    initial: name,
  };
  const slider = { type: 'slider', key: 'cooldown', label: `Cool-down, in ${unit}s`, format: 'integer' } as const;
  return [
    ...(cells.length > 1 ? [cell] : []),
    ...(most > 0 ? [{ ...slider, min: 0, max: most, step: 1, initial: cooldown }] : []),
    {
      type: 'slider',
      key: 'lift',
      label: 'A lift to beat',
      min: -0.5,
      max: 0.5,
      step: 0.005,
      initial: 0,
      format: 'percent',
    },
  ];
}

function cellAnswer(cells: readonly SavedCell[], { sales, sold }: Words, values: ControlValues): Answer {
  const cell = cells.find(({ name }) => name === values.cell) ?? cells[0];
  const { name, label, settings, degrees, spend, withheld, totals } = cell;
  const cooldown = clamp(Math.round(Number(values.cooldown ?? 0)), 0, totals.length - 1);
  const { actual, expected, error, to } = totals[cooldown];
  const effect = effectOf(actual, expected, marginOf({ error, degrees }));
  const bar = Number(values.lift);
  const above = tTail((Math.log1p(bar) - Math.log(actual / expected)) / error, degrees);
  const findings = [
    withheld
      ? 'This test has no verdict, whatever is counted: see its checks.'
      : `The chance that the lift is above ${changeOf(bar)} is ${chanceOf(above)}.`,
    `Up to ${to}, ${sales} changed by ${formatInterval(effect.relative, changeOf)}, or ${formatInterval(effect.lift, sold)}.`,
    ...(cooldown === cell.cooldown
      ? []
      : [
          'Choose a cool-down by how long the effect should last, not by its answer. Run the spec again to check the interval at that length.',
        ]),
  ];
  const tables = [effectsTable('whatIfEffects', effectRows(name, effect, { spend }))];
  return { findings, tables, figures: [], spec: withheld ? '' : testBlock(label, { ...settings, cooldown }) };
}

const optionsOf = ({ designs }: SavedPlan, unit: string): string[] =>
  designs.map(({ regions, periods }, k) => `${k + 1}: ${counted(periods, unit)} in ${listed(regions, { most: 3 })}`);

function planControls(plan: SavedPlan, unit: string): Control[] {
  const options = optionsOf(plan, unit);
  const size = Math.abs(plan.lift);
  const [label, max] =
    plan.lift > 0 ? ['True lift', Math.max(0.3, 2 * size)] : ['True drop', clamp(2 * size, 0.3, 0.999)];
  return [
    { type: 'choice', key: 'design', label: 'Design', options, initial: options[0] },
    { type: 'slider', key: 'lift', label, min: 0, max, step: 0.0025, initial: size, format: 'percent' },
  ];
}

function planAnswer(plan: SavedPlan, unit: string, { sales, sold, money, name }: Words, values: ControlValues): Answer {
  const chosen = plan.designs[optionsOf(plan, unit).indexOf(String(values.design))];
  const { regions, first, last } = chosen;
  const [sign, size] = [Math.sign(plan.lift), Number(values.lift)];
  const detectable = Math.abs(detectableLift(chosen, sign));
  const table = tableOf(
    { name: 'whatIfPower', title: 'Power of this design' },
    { lift: [sign > 0 ? 'True lift' : 'True drop', 'percent'], power: ['Chance of a clear result', 'percent'] },
    liftsAround(detectable, sign).map((lift) => ({ lift, power: powerOf(chosen, sign * lift) })),
  );
  const cost = plan.roi ? `, which takes a budget of ${money((size * chosen.sales) / plan.roi)}` : '';
  return {
    findings: [
      `Testing ${listed(regions.map(name))} from ${first} to ${last} has a chance of ${chanceOf(powerOf(chosen, sign * size))} of showing a ${sign > 0 ? 'lift' : 'drop'} of ${formatPercent(size)}. That is ${sold(size * chosen.sales)} in ${sales}${cost}.`,
      `It shows ${formatPercent(detectable)} four times in five.`,
    ],
    tables: [table],
    figures: [
      {
        type: 'lines',
        title: table.title,
        table: table.name,
        x: 'lift',
        axis: 'Chance of a clear result',
        layers: [{ y: 'power' }],
        marks: [POWER_MARK],
      },
    ],
    spec: testBlock(plan.label, {
      regions: `[${regions.map(writeText).join(', ')}]`,
      periods: `${writeText(first)}..${writeText(last)}`,
      cooldown: plan.cooldown,
    }),
  };
}

export const whatIf: WhatIf = {
  controls(state) {
    const { cells, plan, unit } = saved.parse(state.value);
    return cells ? cellControls(cells, unit) : plan ? planControls(plan, unit) : [];
  },

  answer(state, values, naming) {
    const all = saved.parse(state.value);
    const words = wordsOf(all, naming);
    return all.plan ? planAnswer(all.plan, all.unit, words, values) : cellAnswer(all.cells ?? [], words, values);
  },
};
