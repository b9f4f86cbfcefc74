// What research, simpler rules and other inputs would do to the value.
import { counted, quoted } from '../../../common/words';
import type { Figure } from '../../../report/figures';
import { formatPercent } from '../../../report/format';
import type { Part } from '../../../report/parts';
import type { Item } from '../../../report/report';
import { tableOf } from '../../../report/table';
import { SENSITIVITY_STEP } from '../decide/changes';
import type { Research } from '../decide/research';
import type { LaunchRule } from '../decide/value-of-information';
import { decisionSentence, verdictInWords } from './decision';
import { researchSentences } from './findings';
import type { LaunchResults } from './results';
import { failureOf, roundedMoney } from './words';

const DOUBT = ['Doubt (sd of quality, about that of log sales)', 'number'] as const;

/** Studies of one doubt, as a table and its figure. */
function studiesPart(name: string, title: string, research: readonly Research[], priced: boolean): Part[] {
  if (research.length === 0) return [];
  const headings = { removed: ['Doubt removed', 'percent'], worth: ['Worth', 'number'] } as const;
  const most = research[research.length - 1].worth;
  const rows = research.map(({ left, worth, cost }) => ({
    removed: Number((1 - left).toFixed(2)),
    worth,
    cost,
    net: worth - cost > -most ? worth - cost : null,
  }));
  const table = priced
    ? tableOf({ name, title }, { ...headings, cost: ['Cost', 'number'], net: ['Worth less cost', 'number'] }, rows)
    : tableOf({ name, title }, headings, rows);
  const figure: Figure = {
    type: 'lines',
    title,
    caption: priced
      ? 'The best study is at the top of the dashed line, which ends where studies cost far too much.'
      : 'Pay no more than this. Add a research block with a study’s cost to find the best size.',
    table: name,
    x: 'removed',
    axis: 'Gain in value',
    layers: [{ y: 'worth' }, ...(priced ? [{ y: 'net', style: 'dashed' as const }] : [])],
  };
  return [{ tables: [table], sections: [{ title: 'Research', items: [figure] }] }];
}

export function researchParts(analysis: LaunchResults): Part[] {
  const { bySd, research, situation, prepared } = analysis;
  const byDoubt = tableOf(
    { name: 'uncertainty', title: 'Value against doubt' },
    { sd: DOUBT, value: ['Value of going ahead', 'number'] },
    bySd,
  );
  const rising: Figure = {
    type: 'lines',
    title: 'More doubt makes going ahead worth more',
    caption:
      'With the same middle forecast, a failure can be scrapped while a success is kept. That does not make doubt good: research still pays, by preventing mistakes.',
    table: 'uncertainty',
    x: 'sd',
    axis: 'Value',
    layers: [{ y: 'value' }],
    marks: [{ axis: 'x', at: situation.inputs.sd, label: 'Today' }],
  };
  const priced = prepared.researchCost !== undefined;
  const studies = [
    ...studiesPart('research', 'What a study of its sales is worth', research.sales, priced),
    ...studiesPart(
      'cannibalizationResearch',
      'What a study of cannibalization is worth',
      research.cannibalization,
      priced,
    ),
  ];
  const title = studies.length > 0 ? 'Research' : 'Doubt';
  const items = researchSentences(analysis).map((text): Item => ({ type: 'text', text }));
  return [{ tables: [byDoubt], sections: [{ title, items }] }, ...studies, { sections: [{ title, items: [rising] }] }];
}

/** What the cap on failures costs this product. */
export function capLoss({ outlook, prepared }: LaunchResults): number {
  return failureOf(outlook) > prepared.failureCap ? Math.max(outlook.value, 0) : 0;
}

export function rulesPart(analysis: LaunchResults): Part {
  const { bySd, myopic, prepared, situation, outlook } = analysis;
  const money = roundedMoney(analysis.naming);
  const cap = formatPercent(prepared.failureCap);
  const blindly = myopic.goes
    ? `go ahead, but scrap it too soon, and lose ${money(myopic.loss)}`
    : `not go ahead, and so lose ${money(myopic.loss)}`;
  const capped =
    capLoss(analysis) > 0 ? `would turn it down, and lose ${money(capLoss(analysis))}` : 'would go ahead too';
  const text =
    outlook.value > 0
      ? `For this product, a manager who ignored what sales will teach would ${myopic.loss > 0 ? blindly : 'do as well'}. One who allowed no more than a ${cap} chance of failure ${capped}.`
      : 'Neither of the simpler rules would go ahead with this product, so neither loses anything on it.';
  const own: Item = { type: 'text', text };
  if (bySd[0].flows.length === 0) return { tables: [], sections: [{ title: 'Rules', items: [own] }] };

  const names: Record<LaunchRule, string> = {
    best: 'Best policy',
    'no-entry-cost': 'Best, with no entry cost',
    'ignore-learning': 'Ignore future learning',
    'cap-failures': `Cap failures at ${cap}`,
  };
  const ideal = (rule: LaunchRule): number =>
    bySd[0].flows.find((one) => one.rule === (rule === 'no-entry-cost' ? rule : 'best'))?.profit ?? NaN;
  const table = tableOf(
    {
      name: 'rules',
      title: 'Launch rules over all of a firm’s opportunities',
      caption: `Simulated. Loss is against the best policy with no doubt. Scrapped is of those launched, within ${counted(situation.periods, situation.unit)}.`,
    },
    {
      rule: 'Rule',
      label: 'Description',
      sd: DOUBT,
      profit: ['Profit', 'number'],
      loss: ['Loss', 'number'],
      launched: ['Launched', 'percent'],
      exited: ['Scrapped', 'percent'],
    },
    bySd.flatMap(({ sd, flows }) =>
      flows.map((flow) => ({ ...flow, sd, label: names[flow.rule], loss: ideal(flow.rule) - flow.profit })),
    ),
  );
  const figure = (y: string, title: string, axis: string, caption?: string): Figure => ({
    type: 'lines',
    title,
    caption,
    table: 'rules',
    x: 'sd',
    axis,
    series: 'label',
    layers: [{ y }],
    marks: [{ axis: 'x', at: situation.inputs.sd, label: 'Today' }],
  });
  const spread = prepared.opportunities
    ? 'as the opportunities block says'
    : 'twice as widely as the belief about this one';
  const items = [
    own,
    figure(
      'loss',
      'What doubt costs a firm on each opportunity',
      'Profit lost',
      `Over many products whose true sales are spread ${spread}, each forecast with this much doubt. Forecasts are taken at face value, which flatters cautious rules where the doubt is large.`,
    ),
    figure('launched', 'How many opportunities are launched', 'Launched'),
    figure('exited', 'How many launches are scrapped', 'Scrapped'),
  ];
  return { tables: [table], sections: [{ title: 'Rules', items }] };
}

export function sensitivityPart({ sensitivity, outlook, situation, scenarios, naming }: LaunchResults): Part {
  const swing = ({ values }: (typeof sensitivity)[number]): number =>
    Math.max(...values.map((value) => Math.abs(value - outlook.value) || 0));
  const step = formatPercent(SENSITIVITY_STEP);
  const table = tableOf(
    { name: 'sensitivity', title: 'The value of going ahead, with one input changed' },
    {
      name: 'Setting',
      label: 'Input',
      change: 'Change',
      value: ['Value', 'number'],
      difference: ['Change in value', 'number'],
    },
    sensitivity
      .toSorted((a, b) => swing(b) - swing(a))
      .flatMap(({ values, ...about }) =>
        values.map((value, i) => ({
          ...about,
          change: `${step} ${i === 0 ? 'lower' : 'higher'}`,
          value,
          difference: value - outlook.value,
        })),
      )
      .filter(({ value }) => !Number.isNaN(value)),
  );
  const held = `The forecast of sales is held as other inputs change.${situation.inputs.elasticity > 0 ? ' So stronger advertising means a weaker product beneath it, and can lower the value.' : ''}`;
  const figure: Figure = {
    type: 'bars',
    title: `How the value moves when one input changes by ${step}`,
    caption: `The decision is reversed by a change of ${roundedMoney(naming)(-outlook.value)}. ${situation.holdsSales ? held : 'The quality is held, so goodwill’s inputs also change the forecast of sales.'}`,
    table: 'sensitivity',
    label: 'label',
    value: 'difference',
    series: 'change',
  };
  const named = tableOf(
    { name: 'scenarios', title: 'Scenarios' },
    {
      scenario: 'Scenario',
      launch: 'Go ahead',
      value: ['Value of going ahead', 'number'],
      firstAdvertising: ['First advertising', 'number'],
      exited: ['Scrapped', 'percent'],
      verdict: 'Verdict',
    },
    scenarios.map((one) => ({
      scenario: one.name,
      launch: one.outlook.value > 0,
      value: one.outlook.value,
      firstAdvertising: one.outlook.advertising,
      exited: failureOf(one.outlook),
      verdict: verdictInWords(one),
    })),
  );
  const varied = { title: 'Sensitivity', items: [figure] };
  if (scenarios.length === 0) return { tables: [table], sections: [varied] };
  const told = scenarios.map((one): Item => ({
    type: 'text',
    text: `${quoted(one.name)}: ${decisionSentence(one, naming)}`,
  }));
  return {
    tables: [table, named],
    sections: [{ title: 'Scenarios', items: [{ type: 'table', table: 'scenarios' }, ...told] }, varied],
  };
}
