// The report of a design.
import { counted, listed } from '../../../common/words';
import { formatNumber, formatPercent } from '../../../report/format';
import type { Naming } from '../../../report/naming';
import { merged, verdict, type Part } from '../../../report/parts';
import type { Report } from '../../../report/report';
import { tableOf } from '../../../report/table';
import { meritsOf, type Design } from '../decide/designs';
import { choosingPeriods } from '../decide/shortlist';
import { marginOf, powerOf } from '../model/effect';
import type { Brief, Names } from '../model/problem';
import { chanceOf, liftsAround, POWER_MARK, type Words, wordsOf } from './words';

interface Plan {
  readonly names: Names;
  readonly words: Words;
  readonly brief: Brief;
  /** The best first. */
  readonly designs: readonly Design[];
}

const regionsOf = ({ names }: Plan, { regions }: Design): string[] => regions.map((region) => names.regions[region]);
/** A test block that is still to come leaves none. */
const hasChoice = ({ brief, designs }: Plan): boolean => brief.eligible.length > 0 || designs.length > 1;
const changeIn = ({ brief }: Plan): string => (brief.sign > 0 ? 'lift' : 'drop');

function findings(plan: Plan): Part {
  const { names, words, brief, designs } = plan;
  const [best] = designs;
  const { dates, budget, roi, sign } = brief;
  const { detectable, detectableSales, aimed, power, suffices } = meritsOf(best, brief);
  const change = changeIn(plan);
  const regions = regionsOf(plan, best).map(words.name);
  const test = `${listed(regions, { most: 8 })} for ${counted(best.periods, names.unit)}, from ${dates[0]} to ${dates[best.periods - 1]}`;
  const asked = `a ${change} of ${formatPercent(Math.abs(aimed))}`;
  const short = Math.abs(aimed) < brief.lift.to ? `${asked}, which is all that the budget buys there,` : asked;
  const lead = suffices
    ? `${hasChoice(plan) ? 'Test' : 'The test is in'} ${test}. The chance of showing ${asked} is ${chanceOf(power)}.`
    : `${hasChoice(plan) ? 'No design is likely to show what you ask. The best is' : 'This test is likely too small. It is in'} ${test}: its chance of showing ${short} is only ${chanceOf(power)}.`;
  const spend = sign > 0 ? 'add' : 'hold back';
  const often = 'to be seen four times in five';
  const money = roi
    ? `At a return of ${formatNumber(roi)}, ${spend} at least ${words.money(detectableSales / roi)} of spend there for the ${change} ${often}.`
    : budget
      ? `If you ${spend} ${words.money(budget.to)} of spend, it must return ${formatNumber(detectableSales / budget.to)} for each 1 ${often}.`
      : `Give the return that you expect, as roi in the design block, to get a budget.`;
  const detail = `The regions are ${listed(regions, { most: Infinity })}, with ${formatPercent(best.share)} of ${words.sales}. They show a ${change} of ${formatPercent(Math.abs(detectable))}, or ${words.sold(detectableSales)}, four times in five.`;
  const write =
    ' To write a design into the spec as its test block, use the What if tab, or the command "demandlab what-if".';
  return {
    headline: [
      { label: `Smallest ${change} it can show`, estimate: Math.abs(detectable), format: 'percent' },
      { label: `The same in ${words.sales}`, estimate: Number(detectableSales.toPrecision(3)), format: words.format },
      { label: 'Share of the market tested', estimate: best.share, format: 'percent' },
    ],
    decisions: [{ subject: 'Design', verdict: suffices ? 'large enough' : 'too small' }],
    findings: [lead, money],
    sections: [{ title: 'Designs', items: [{ type: 'text', text: detail + (hasChoice(plan) ? write : '') }] }],
    summary: { regions: best.regions.length, periods: best.periods, detectableLift: detectable, power },
    ...(!suffices &&
      verdict('low-power', {
        verdict: 'bad',
        title: 'The test would be too small',
        text: `A test like this would often end with no clear ${change} though there is one. Make the change larger, or allow more regions or ${names.unit}s.`,
      })),
  };
}

function rehearsalCheck(plan: Plan): Part {
  const {
    names,
    brief: { panel },
    designs,
  } = plan;
  const [best] = designs;
  const tried = best.rehearsals.filter(({ error }) => error > 0);
  const clear = tried.filter(({ gap, error }) => Math.abs(gap) > marginOf({ error, degrees: best.degrees })).length;
  const chosen = hasChoice(plan)
    ? `The regions were chosen on the first ${counted(choosingPeriods(panel), names.unit)} of ${panel.history}. `
    : '';
  const text = `${chosen}In ${counted(tried.length, 'pretended test')} at the end of the data, where nothing was changed, ${clear} showed a clear change.`;
  const doubt = clear > 1 ? ' These regions go their own way at times: prefer another design.' : '';
  return verdict('rehearsals', {
    verdict: doubt ? 'caution' : 'good',
    title: doubt ? 'Rehearsals found changes where there were none' : 'The design held in rehearsals',
    text: text + doubt,
  });
}

function regionsCheck({ brief: { panel }, designs: [best] }: Plan): Part {
  const left = panel.controls.length - best.regions.length;
  if (left >= 4) return {};
  const text = `With ${counted(left, 'untested region')}, the power can hardly be checked on them. Add more regions, or smaller ones.`;
  return verdict('few-regions', { verdict: 'caution', weight: 2, title: 'Few regions to compare with', text });
}

function designsTable(plan: Plan): Part {
  const { names, brief, designs } = plan;
  const { budget, roi } = brief;
  const table = tableOf(
    {
      name: 'designs',
      title: 'Designs, the best first',
      caption:
        'The smallest lift or drop is seen four times in five. Of the designs that can show what was asked, the best needs the least change in sales, and so the least spend.',
    },
    {
      rank: ['Rank', 'integer'],
      regions: 'Regions',
      periods: [`${names.unit[0].toUpperCase()}${names.unit.slice(1)}s`, 'integer'],
      detectableLift: [`Smallest ${changeIn(plan)}`, 'percent'],
      detectableSales: [`In ${plan.words.sales}`, 'number'],
      power: ['Power', 'percent'],
      budget: ['Budget', 'number'],
      detectableRoi: ['Return needed', 'number'],
      share: ['Share', 'percent'],
    },
    designs.map((one, k) => {
      const { detectable, detectableSales, power } = meritsOf(one, brief);
      const spend = roi ? detectableSales / roi : budget?.to;
      return {
        rank: k + 1,
        periods: one.periods,
        detectableLift: detectable,
        detectableSales,
        power,
        budget: spend ?? null,
        detectableRoi: spend ? detectableSales / spend : null,
        share: one.share,
        regions: regionsOf(plan, one).join(', '),
      };
    }),
  );
  const unknown = roi ? ['detectableRoi'] : budget ? ['budget'] : ['budget', 'detectableRoi'];
  const columns = table.columns.filter(({ name }) => !unknown.includes(name));
  return {
    tables: [{ ...table, columns }],
    sections: [{ title: 'Designs', items: [{ type: 'table', table: table.name }] }],
  };
}

function powerCurves(plan: Plan): Part {
  const { names, brief, designs } = plan;
  const [best] = designs;
  const change = changeIn(plan);
  const lifts = liftsAround(Math.max(Math.abs(meritsOf(best, brief).detectable), brief.lift.from), brief.sign);
  const same = designs
    .filter(({ regions }) => regions.join() === best.regions.join())
    .sort((a, b) => a.periods - b.periods);
  const power = tableOf(
    {
      name: 'power',
      title: `The chance of seeing a ${change} in the chosen regions, by the test’s length`,
      bulky: true,
    },
    { duration: 'Length', lift: [`True ${change}`, 'percent'], power: ['Chance of a clear result', 'percent'] },
    same.flatMap((one) =>
      lifts.map((lift) => ({
        duration: counted(one.periods, names.unit),
        lift,
        power: powerOf(one, brief.sign * lift),
      })),
    ),
  );
  const least = (count: number, periods: number): number =>
    Math.min(
      ...designs
        .filter((one) => one.regions.length === count && one.periods === periods)
        .map((one) => Math.abs(meritsOf(one, brief).detectable)),
    );
  const sizes = tableOf(
    { name: 'detectable', title: `The smallest ${change} that is seen four times in five`, bulky: true },
    { regions: 'Tested', periods: [`Length, in ${names.unit}s`, 'integer'], lift: [`Smallest ${change}`, 'percent'] },
    brief.counts.flatMap((count) =>
      brief.durations.map((periods) => ({ regions: counted(count, 'region'), periods, lift: least(count, periods) })),
    ),
  );
  const caption =
    'For the most precise set of each size. Regions drift apart, so a longer test is not always a surer one.';
  return {
    tables: [power, sizes],
    main: {
      type: 'lines',
      title: power.title,
      table: power.name,
      x: 'lift',
      axis: 'Chance of a clear result',
      series: 'duration',
      layers: [{ y: 'power' }],
      marks: [POWER_MARK],
    },
    sections: [
      {
        title: 'Size and length',
        items: [
          {
            type: 'lines',
            title: sizes.title,
            caption,
            table: sizes.name,
            x: 'periods',
            axis: `Smallest ${change}`,
            series: 'regions',
            layers: [{ y: 'lift' }],
          },
        ],
      },
    ],
  };
}

export function planReport(names: Names, brief: Brief, designs: readonly Design[], naming: Naming): Report {
  const words = wordsOf(names, naming);
  return merged(
    [findings, rehearsalCheck, regionsCheck, designsTable, powerCurves].map((topic) =>
      topic({ names, words, brief, designs }),
    ),
  );
}
