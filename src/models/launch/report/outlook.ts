// The policy, and what following it would bring.
import { counted } from '../../../common/words';
import { quantileOfSorted } from '../../../numerics/statistics';
import type { Figure } from '../../../report/figures';
import { boundHeadings, BOUNDS } from '../../../report/intervals';
import type { Part } from '../../../report/parts';
import { type Heading, type Table, tableOf } from '../../../report/table';
import { meanOf } from '../decide/choice';
import { type Outlook, paybackOf } from '../decide/outlook';
import { scaleOf, type Situation } from '../decide/situation';
import type { LaunchResults } from './results';
import { chanceOf, lossChance, supportOf } from './words';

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

export function paybackTable({ age, unit, inputs, periods }: Situation, outlook: Outlook): Table {
  const shown = inputs.life ?? Math.max(periods, Math.ceil(1.25 * (paybackOf(outlook) ?? 0)));
  return tableOf(
    { name: 'payback', title: 'Profit so far, on average', caption: 'Discounted, and net of the entry cost.' },
    { age: ageIn(unit), profit: ['Profit so far', 'number'] },
    [0 - inputs.entry, ...outlook.cumulative.slice(0, shown)].map((profit, later) => ({ age: age + later, profit })),
  );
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

export function exitFigure({ situation, naming }: LaunchResults): Figure {
  const expected = scaleOf(situation).salesOf(meanOf(situation.start));
  return {
    type: 'lines',
    title: 'When to scrap it',
    caption: `Scrap it if the forecast of settled sales, ${supportOf(situation, naming)}, falls into the shaded region.${situation.inputs.sd > 0 ? ' The bar rises with age, as there is less left to learn.' : ''}${situation.inputs.decline ? ' The forecast is of sales before their decline, so the bar rises with that too.' : ''}${situation.inputs.elasticity > 0 ? ' With no goodwill left, the dashed line applies.' : ''}`,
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

const ADVERTISE = 'Keep it, and advertise';

export function policyPart(analysis: LaunchResults): Part {
  const { situation, policy, outlook, naming } = analysis;
  const { unit, inputs } = situation;
  const exit = tableOf(
    {
      name: 'exit',
      title: 'The forecast of sales below which to scrap it',
      caption: `Settled sales a ${unit}, ${supportOf(situation, naming)}.`,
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
      action: 'What to do',
    },
    policy.spends.map(({ usual, ...row }) => ({
      ...row,
      goodwill: usual ? 'usual' : 'none',
      action: row.advertising > 0 ? ADVERTISE : row.advertising === 0 ? 'Keep it, with no advertising' : 'Scrap it',
    })),
  );
  const map = {
    ...({ type: 'heatmap', table: 'policy', x: 'age', y: 'sales' } as const),
    pickers: [{ column: 'goodwill', label: 'Goodwill in hand' }],
  };
  // Scrapping and spending nothing are told apart by name, as no scale of amounts can do that in every theme.
  const maps: Figure[] = [
    {
      ...{ ...map, title: 'What to do, by forecast and age', value: 'action' },
      caption: `The usual goodwill is what a product carries over ${supportOf(situation, naming)}.`,
    },
    {
      ...{ ...map, title: `What to spend in a ${unit}, where it is advertised`, value: 'advertising' },
      where: { action: ADVERTISE },
      empty: 'Advertising pays at none of these forecasts.',
    },
  ];
  const items = [...(outlook.value > 0 ? [] : [exitFigure(analysis)]), ...(inputs.elasticity > 0 ? maps : [])];
  return {
    tables: [exit, spends],
    sections:
      policy.exits.length === 0 ? [] : [{ title: 'Policy', items: [...items, { type: 'table', table: 'exit' }] }],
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
      salesLower: ['Sales, lower 90%', 'number'],
      salesUpper: ['Sales, upper 90%', 'number'],
      advertising: ['Mean advertising', 'number'],
      advertisingLower: ['Advertising, lower 90%', 'number'],
      advertisingUpper: ['Advertising, upper 90%', 'number'],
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
  const items = [
    paybackFigure(situation),
    survivalFigure(situation),
    spread,
    fan('sales', 'Sales'),
    ...(inputs.elasticity > 0 ? [fan('advertising', 'Advertising')] : []),
  ];
  return {
    tables: [survivalTable(situation, outlook), outcomes, paths, paybackTable(situation, outlook)],
    sections: [{ title: 'Outlook', items }],
  };
}

export function historyPart({ history, situation, prior, naming }: LaunchResults): Part[] {
  if (!history) return [];
  const scale = scaleOf(situation);
  const table = tableOf(
    { name: 'beliefs', title: 'The forecast of settled sales, as sales came in' },
    {
      age: ageIn(situation.unit),
      estimate: ['Forecast', 'number'],
      ...boundHeadings(),
      mean: ['Quality', 'number'],
      sd: ['Doubt', 'number'],
    },
    [prior, ...history.update.beliefs].map((belief, age) => ({ age, ...scale.rangeOf(belief), ...belief })),
  );
  const figure: Figure = {
    type: 'lines',
    title: table.title,
    caption: `Sales ${supportOf(situation, naming)}, with their 90% range.`,
    table: 'beliefs',
    x: 'age',
    axis: `Sales a ${situation.unit}`,
    layers: [{ y: 'estimate', ...BOUNDS }],
  };
  return [{ tables: [table], sections: [{ title: 'So far', items: [figure] }] }];
}
