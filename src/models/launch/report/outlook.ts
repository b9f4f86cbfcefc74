// The policy, and what following it would bring.
import { counted } from '../../../common/words';
import { quantileOfSorted } from '../../../numerics/statistics';
import type { Figure } from '../../../report/figures';
import { BOUNDS } from '../../../report/intervals';
import type { Part } from '../../../report/parts';
import { type Heading, type Table, tableOf } from '../../../report/table';
import { meanOf } from '../decide/choice';
import { type Outlook, paybackOf } from '../decide/outlook';
import { scaleOf, type Situation } from '../decide/situation';
import { chanceOf, lossChance, supportOf } from './findings';
import type { LaunchResults } from './results';

export function ageIn(unit: string): Heading {
  return [`Age in ${unit}s`, 'integer'];
}

export function survivalTable({ age, unit }: Situation, { exited }: Outlook): Table {
  return tableOf(
    { name: 'survival', title: 'Chance of having been scrapped, if it goes ahead' },
    { age: ageIn(unit), exited: ['Scrapped by this age', 'percent'] },
    exited.map((share, later) => ({ age: age + later, exited: share })),
  );
}

export function survivalFigure({ age }: Situation): Figure {
  return {
    type: 'lines',
    title: `If ${age > 0 ? 'kept' : 'launched'}, the chance of being scrapped`,
    table: 'survival',
    x: 'age',
    axis: 'Scrapped',
    layers: [{ y: 'exited' }],
  };
}

export function paybackFigure({ age }: Situation): Figure {
  return {
    type: 'lines',
    title: `If ${age > 0 ? 'kept' : 'launched'}, when it pays back`,
    caption: 'The mean of the simulated paths, discounted and net of the entry cost.',
    table: 'payback',
    x: 'age',
    axis: 'Profit so far',
    layers: [{ y: 'profit' }],
    marks: [{ axis: 'y', at: 0, label: 'Paid back' }],
  };
}

export function exitFigure({ situation }: LaunchResults): Figure {
  const expected = scaleOf(situation).salesOf(meanOf(situation.start));
  return {
    type: 'lines',
    title: 'When to scrap it',
    caption: `Scrap it if the forecast of settled sales, ${supportOf(situation)}, falls into the shaded region.${situation.inputs.sd > 0 ? ' The bar rises with age, as there is less left to learn.' : ''}${situation.inputs.decline ? ' The forecast is of sales before their decline, so the bar rises with that too.' : ''}${situation.inputs.elasticity > 0 ? ' With no goodwill left, the dashed line applies.' : ''}`,
    table: 'exit',
    x: 'age',
    axis: `Forecast sales a ${situation.unit}`,
    layers: [
      { y: 'scrapBelow', style: 'area' },
      ...(situation.inputs.elasticity > 0 ? [{ y: 'scrapBelowNoGoodwill', style: 'dashed' as const }] : []),
    ],
    marks: [{ axis: 'y', at: expected, label: 'Today’s forecast' }],
  };
}

export function policyPart({ situation, policy }: LaunchResults): Part {
  const { unit, inputs } = situation;
  const exit = tableOf(
    {
      name: 'exit',
      title: 'The forecast of sales below which to scrap it',
      caption: `Settled sales a ${unit}, ${supportOf(situation)}.`,
    },
    {
      age: ageIn(unit),
      scrapBelow: ['Scrap below', 'number'],
      scrapBelowNoGoodwill: ['With no goodwill left', 'number'],
    },
    policy.exits.map(({ age, usual, bare }) => ({ age, scrapBelow: usual, scrapBelowNoGoodwill: bare })),
  );
  const spends = tableOf(
    {
      name: 'policy',
      title: 'Advertising by forecast and age',
      caption: 'Blank where the product is scrapped.',
      bulky: true,
    },
    {
      goodwill: 'Goodwill',
      age: ageIn(unit),
      sales: [`Forecast sales a ${unit}`, 'number'],
      advertising: ['Advertising', 'number'],
    },
    policy.spends.map(({ usual, ...row }) => ({ ...row, goodwill: usual ? 'usual' : 'none' })),
  );
  const map: Figure = {
    type: 'heatmap',
    title: `What to spend on advertising in a ${unit}`,
    caption: `In blank cells the product is scrapped, and in the palest it is kept with no advertising. The usual goodwill is what a product carries over ${supportOf(situation)}.`,
    table: 'policy',
    pickers: [{ column: 'goodwill', label: 'Goodwill in hand' }],
    x: 'age',
    y: 'sales',
    value: 'advertising',
  };
  return {
    tables: [exit, spends],
    sections:
      policy.exits.length === 0
        ? []
        : [{ title: 'Policy', items: [...(inputs.elasticity > 0 ? [map] : []), { type: 'table', table: 'exit' }] }],
  };
}

export function outlookPart({ situation, outlook }: LaunchResults): Part {
  const { age, unit, inputs, periods } = situation;
  const { profits, sales, spends } = outlook;
  const outcomes = tableOf(
    {
      name: 'outcomes',
      title: 'The spread of outcomes',
      caption: 'Discounted profit over the product’s life, net of the entry cost.',
    },
    { percentile: 'Percentile', profit: ['Discounted profit', 'number'] },
    [5, 10, 25, 50, 75, 90, 95, 99].map((percent) => ({
      percentile: `${percent}th`,
      profit: quantileOfSorted(profits, percent / 100),
    })),
  );
  const paths = tableOf(
    {
      name: 'paths',
      title: 'Sales and advertising while it is on the market',
      caption: 'Blank where too few simulated paths last that long.',
    },
    {
      age: ageIn(unit),
      sales: ['Median sales', 'number'],
      salesLower: ['Sales, low', 'number'],
      salesUpper: ['Sales, high', 'number'],
      advertising: ['Mean advertising', 'number'],
      advertisingLower: ['Advertising, low', 'number'],
      advertisingUpper: ['Advertising, high', 'number'],
    },
    sales.map(({ estimate, lower, upper }, later) => ({
      age: age + later,
      sales: estimate,
      salesLower: lower,
      salesUpper: upper,
      advertising: spends[later].estimate,
      advertisingLower: spends[later].lower,
      advertisingUpper: spends[later].upper,
    })),
  );
  const fan = (y: string, name: string): Figure => ({
    type: 'lines',
    title: `${name} while it is on the market`,
    caption: `The band holds nine in ten of the simulated paths that last that long, for up to ${counted(periods, unit)}.`,
    table: 'paths',
    x: 'age',
    axis: `${name} a ${unit}`,
    layers: [{ y, lower: `${y}Lower`, upper: `${y}Upper` }],
  });
  const spread: Figure = {
    type: 'bars',
    title: 'What it would earn in the end, from bad luck to good',
    caption: `Percentiles of the simulated paths. There is ${chanceOf(lossChance(outlook))} of a loss.`,
    table: 'outcomes',
    label: 'percentile',
    value: 'profit',
  };
  const shown = inputs.life ?? Math.max(periods, Math.ceil(1.25 * (paybackOf(outlook) ?? 0)));
  const payback = tableOf(
    { name: 'payback', title: 'Profit so far, on average', caption: 'Discounted, and net of the entry cost.' },
    { age: ageIn(unit), profit: ['Profit so far', 'number'] },
    [0 - inputs.entry, ...outlook.cumulative.slice(0, shown)].map((profit, later) => ({ age: age + later, profit })),
  );
  const items = [
    paybackFigure(situation),
    survivalFigure(situation),
    spread,
    fan('sales', 'Sales'),
    ...(inputs.elasticity > 0 ? [fan('advertising', 'Advertising')] : []),
  ];
  return {
    tables: [survivalTable(situation, outlook), outcomes, paths, payback],
    sections: [{ title: 'Outlook', items }],
  };
}

export function historyPart({ history, situation, prior }: LaunchResults): Part[] {
  if (!history) return [];
  const scale = scaleOf(situation);
  const table = tableOf(
    { name: 'beliefs', title: 'The forecast of settled sales, as sales came in' },
    {
      age: ageIn(situation.unit),
      estimate: ['Forecast', 'number'],
      lower: ['Low', 'number'],
      upper: ['High', 'number'],
      mean: ['Quality', 'number'],
      sd: ['Doubt', 'number'],
    },
    [prior, ...history.update.beliefs].map((belief, age) => ({ age, ...scale.rangeOf(belief), ...belief })),
  );
  const figure: Figure = {
    type: 'lines',
    title: table.title,
    caption: `Sales ${supportOf(situation)}, with their 90% range.`,
    table: 'beliefs',
    x: 'age',
    axis: `Sales a ${situation.unit}`,
    layers: [{ y: 'estimate', ...BOUNDS }],
  };
  return [{ tables: [table], sections: [{ title: 'So far', items: [figure] }] }];
}
