// What a change in the coming periods' spend would do, from the saved draws.
import { counted, listed } from '../../../common/words';
import type { Interval } from '../../../inference/mcmc/diagnostics';
import { writeText } from '../../../language/write';
import { sum } from '../../../numerics/statistics';
import type { Figure } from '../../../report/figures';
import { formatInterval } from '../../../report/format';
import { BOUNDS, intervalHeadings } from '../../../report/intervals';
import { labelOf, type Naming, UNNAMED } from '../../../report/naming';
import { type Table, tableOf } from '../../../report/table';
import type { Control } from '../../../report/what-if';
import type { WhatIf } from '../../../fitting/kind';
import type { Scenario } from '../model/campaign';
import { reachingZero } from '../estimate/evidence';
import { chance, chanceAbove, names, relabelled, wordsOf } from '../report/wording';
import { ExpectedSales } from './expected-sales';
import { gainOf } from './gains';
import { drawsOf, readSaved, type Saved } from './saved';

export interface Answered extends Interval {
  readonly scenario: string;
  readonly spendChange: number;
  readonly probability: number;
  /** Whether it changes any spend. */
  readonly moves: boolean;
  readonly text: string;
}

export function answerScenario(saved: Saved, { name, changes: asked, regions }: Scenario, naming = UNNAMED): Answered {
  const { structure, schedule } = saved;
  const themes = saved.themes.map((theme) => relabelled(theme, naming));
  const { money, sold } = wordsOf(saved, naming);
  const objective = new ExpectedSales({ structure, schedule, draws: drawsOf(saved) });
  const changes = asked.map((change, i) => (regions && themes[i].national ? 0 : change));
  const spend = schedule.spend.map((now, cell) => now * (1 + changes[cell % themes.length]));
  const current =
    saved.regions?.spend ??
    Float64Array.from(themes, (_, i) => sum(schedule.spend.filter((_, cell) => cell % themes.length === i)));
  const factors = current.map(
    (_, row) => 1 + ((regions?.includes(Math.floor(row / themes.length)) ?? true) ? changes[row % themes.length] : 0),
  );
  const gains = objective
    .under(schedule.spend, factors)
    .map((sales, k) => saved.scale * (sales - objective.current[k]));
  const moved = (i: number): boolean =>
    current.some((now, row) => row % themes.length === i && now * factors[row] !== now);
  const open = themes.every((theme, i) => theme.open || !moved(i));
  const found = {
    ...(open ? reachingZero(gainOf(structure, gains)) : gainOf(structure, gains)),
    spendChange: sum(current.map((now, row) => now * (factors[row] - 1))),
    // For unclear themes alone, the prior that rules out harm would fix the direction.
    probability: open ? NaN : chanceAbove(gains),
    moves: themes.some((_, i) => moved(i)),
  };
  const beyond = themes.filter(
    ({ largest }, i) =>
      changes[i] > 0 && spend.some((value, cell) => cell % themes.length === i && value > 1.001 * largest),
  );
  const unsure = themes.filter(({ clear }, i) => moved(i) && !clear);
  const idle = themes.filter((_, i) => changes[i] !== 0 && !moved(i));
  const national = themes.filter((_, i) => asked[i] !== changes[i]);
  const where = regions ? ` in ${listed(regions.map((g) => labelOf(naming, saved.regions?.names[g] ?? '')))}` : '';
  const spending =
    found.spendChange === 0
      ? `spend${where} stays the same`
      : `spend${where} ${found.spendChange > 0 ? 'rises' : 'falls'} by ${money(Math.abs(found.spendChange))}`;
  const sentences = [
    found.moves
      ? `Over the next ${counted(schedule.periods, saved.unit)}, against ${saved.basis}, ${spending} and ${labelOf(naming, saved.salesLabel)} would change by ${formatInterval(found, sold)}, counting what carries over${open ? '' : `; the chance of a rise is ${chance(found.probability)}`}.`
      : `This is the current plan: ${saved.basis}.`,
    idle.length > 0 ? `The current plan spends nothing on ${names(idle)}${where}, so there is nothing to change.` : '',
    national.length > 0 ? `Spend on ${names(national)} is for all regions at once, so it is left as it is.` : '',
    beyond.length > 0 ? `It spends more in a ${saved.unit} on ${names(beyond)} than the data have seen.` : '',
    unsure.length > 0 ? `The data show no clear effect of ${names(unsure)}, so that part leans on the prior.` : '',
  ];
  return { scenario: name, ...found, text: sentences.filter(Boolean).join(' ') };
}

export function scenarioViews(
  answers: readonly Answered[],
  saved: Saved,
  naming: Naming,
): { table: Table; figure: Figure } {
  const salesLabel = labelOf(naming, saved.salesLabel);
  const table = tableOf(
    {
      name: 'scenarios',
      title: 'Scenarios',
      caption: `Changes from the current plan, counting the sales that carry over past its end. No chance is given where only ${saved.noun}s with no clear effect change.`,
    },
    {
      scenario: 'Scenario',
      spendChange: ['Change in spend', 'number'],
      ...intervalHeadings(`Change in ${salesLabel}`),
      probability: ['Chance of a rise', 'percent'],
    },
    answers,
  );
  const title = `What each scenario does to ${salesLabel}`;
  return {
    table,
    figure: {
      type: 'intervals',
      title,
      table: table.name,
      label: 'scenario',
      value: 'estimate',
      ...BOUNDS,
      reference: 0,
    },
  };
}

const NAME = 'What if';

const ALL_REGIONS = 'All regions';

export const whatIf: WhatIf = {
  controls(state, naming) {
    const { themes, regions } = readSaved(state);
    const sliders = themes.flatMap((theme, i): Control[] =>
      theme.largest === 0
        ? []
        : [
            {
              type: 'slider',
              key: `spendChange${i + 1}`,
              label: `Change in spend on ${relabelled(theme, naming).label}`,
              min: -1,
              max: 1,
              step: 0.05,
              initial: 0,
              format: 'percent',
            },
          ],
    );
    if (!regions || sliders.length === 0) return sliders;
    return [
      {
        type: 'choice',
        key: 'region',
        label: 'Region',
        options: [ALL_REGIONS, ...regions.names],
        initial: ALL_REGIONS,
      },
      ...sliders,
    ];
  },
  answer(state, values, naming) {
    const saved = readSaved(state);
    const changes = saved.themes.map((_, i) => Number(Number(values[`spendChange${i + 1}`] ?? 0).toFixed(6)));
    const region = saved.regions?.names.indexOf(String(values.region)) ?? -1;
    const answer = answerScenario(saved, { name: NAME, changes, regions: region < 0 ? undefined : [region] }, naming);
    const { table, figure } = scenarioViews([answer], saved, naming);
    const changed = [...changes.keys()].filter((i) => changes[i] !== 0 && !(region >= 0 && saved.themes[i].national));
    const settings = [
      `${`${saved.noun}s`.padEnd(11)} = [${changed.map((i) => writeText(saved.themes[i].label)).join(', ')}]`,
      ...(region < 0 ? [] : [`regions     = [${writeText(String(values.region))}]`]),
      `spendChange = [${changed.map((i) => changes[i]).join(', ')}]`,
    ];
    const spec = `scenario ${writeText(NAME)} {\n${settings.map((line) => `  ${line}\n`).join('')}}`;
    return { findings: [answer.text], tables: [table], figures: [figure], spec: answer.moves ? spec : '' };
  },
};
