// How well the model explains past advertising and exits, and whether its estimates can be trusted.
import { counted, listed } from '../../../common/words';
import { correlation, mean, sum } from '../../../numerics/statistics';
import type { Figure } from '../../../report/figures';
import { formatPercent } from '../../../report/format';
import { boundHeadings } from '../../../report/intervals';
import type { Naming } from '../../../report/naming';
import type { Part } from '../../../report/parts';
import type { Check, Item, Warning } from '../../../report/report';
import { tableOf } from '../../../report/table';
import { scaleOf, type Situation } from '../decide/situation';
import type { PastFit } from '../estimate/initial-state';
import { LEAST_ERROR, valueOf } from '../model/parameters';
import { isLaunch } from '../model/past-products';
import { ageIn } from './outlook';
import { standardError, wordsFor } from './parameters';
import { rounded, supportOf } from './words';

const FEW_LAUNCHES = 8;

function periodsOf({ estimand, estimate }: PastFit): (Record<
  'actual' | 'expected' | 'exit' | 'exited' | 'lapsed',
  number
> & {
  product: string;
  age: number | null;
})[] {
  return estimand.products.flatMap(({ name, age, advertising, scrapped }, i) =>
    Array.from(advertising, (actual, t) => ({
      product: name,
      age: age === null ? null : age + t,
      actual,
      expected: estimate.fits[i].advertising[t],
      exit: estimate.fits[i].exit[t],
      exited: Number(scrapped && t === advertising.length - 1),
      lapsed: estimate.fits[i].lapsed[t],
    })),
  );
}

export function pastPart(past: PastFit, situation: Situation, naming: Naming): Part {
  const { unit } = situation;
  const periods = periodsOf(past);
  const forecast = periods.filter(({ expected }) => !Number.isNaN(expected));
  const ages = [...new Set(periods.map(({ age }) => age).filter((age) => age !== null))].sort((a, b) => a - b);
  const upTo = (last: number, key: 'exit' | 'exited'): number =>
    sum(periods.filter(({ age }) => age !== null && age <= last).map((one) => one[key]));
  const exits = tableOf(
    { name: 'exitFit', title: 'Past launches scrapped by each age' },
    { age: ageIn(unit), actual: ['Actual', 'integer'], expected: ['Expected', 'number'] },
    ages.map((age) => ({ age: age + 1, actual: upTo(age, 'exited'), expected: upTo(age, 'exit') })),
  );
  const advertising = tableOf(
    { name: 'advertisingFit', title: 'Past advertising and its forecast', bulky: true },
    {
      product: 'Product',
      group: 'Group',
      expected: ['Expected advertising', 'number'],
      actual: ['Actual advertising', 'number'],
    },
    forecast.map((one) => ({ ...one, group: one.age === null ? 'Established' : 'New' })),
  );
  const scale = scaleOf(situation);
  const products = tableOf(
    {
      name: 'products',
      title: 'Past products',
      caption: `Settled sales a ${unit}, ${supportOf(situation, naming)}${situation.inputs.curves ? ', of a product like the new one that earned as much' : ''}.`,
    },
    {
      product: 'Product',
      launched: 'New',
      periods: [`${unit[0].toUpperCase()}${unit.slice(1)}s`, 'integer'],
      scrapped: 'Scrapped',
      estimate: ['Sales', 'number'],
      ...boundHeadings(),
      quality: ['Quality', 'number'],
    },
    past.estimand.products.map((product, i) => {
      const { quality } = past.estimate.fits[i];
      return {
        product: product.name,
        launched: isLaunch(product),
        periods: product.shocks.length,
        scrapped: product.scrapped,
        ...scale.rangeOf(quality),
        quality: quality.mean,
      };
    }),
  );
  const exitFigure: Figure = {
    type: 'lines',
    title: exits.title,
    caption: `Expected adds up each launch’s chance of being scrapped, given its record until then.`,
    table: 'exitFit',
    x: 'age',
    axis: 'Launches',
    layers: [{ y: 'actual', style: 'points' }, { y: 'expected' }],
  };
  const spendFigure: Figure = {
    type: 'scatter',
    title: `Past advertising against its forecast from the ${unit}s before`,
    caption: 'Points scatter because firms see how much goodwill has faded, and we do not.',
    table: 'advertisingFit',
    x: 'expected',
    y: 'actual',
    label: 'product',
    series: 'group',
  };
  const items: Item[] = [spendFigure, ...(ages.length > 0 ? [exitFigure] : []), { type: 'table', table: 'products' }];
  return { tables: [products, exits, advertising], sections: [{ title: 'Past products', items }] };
}

function fitCheck(past: PastFit): Check {
  const periods = periodsOf(past);
  const forecast = periods.filter(({ expected }) => !Number.isNaN(expected));
  const agreement = correlation(
    forecast.map(({ expected }) => expected),
    forecast.map(({ actual }) => actual),
  );
  const [exited, expected] = [sum(periods.map((one) => one.exited)), sum(periods.map((one) => one.exit))];
  const lapses = mean(periods.map(({ lapsed }) => lapsed));
  const { advertisingError } = past.estimate.model;
  const faults = [
    ...(lapses > 0.03 ? [`${formatPercent(lapses)} of advertising decisions make no sense under it`] : []),
    ...(advertisingError > 0.3 ? [`firms missed their best goodwill by about ${formatPercent(advertisingError)}`] : []),
    ...(Math.abs(exited - expected) > 1 + 2.5 * Math.sqrt(expected) ? ['it does not explain the exits'] : []),
  ];
  const spends = Number.isNaN(agreement)
    ? ''
    : ` Its forecasts of advertising have a correlation of ${rounded(agreement)} with what was spent.`;
  const text = `The model expects ${rounded(expected)} exits, and there were ${exited}.${spends}`;
  if (faults.length === 0) return { verdict: 'good', title: 'Fit', text };
  const advice =
    'The estimates assume that they did. Check size, margin and the fixed cost, or give goodwill’s inputs from another study.';
  return {
    verdict: 'bad',
    title: 'Past firms did not decide as the model would',
    text: `${text} But ${listed(faults)}. ${advice}`,
  };
}

export function pastChecks(past: PastFit): { checks: Check[]; warnings: Warning[] } {
  const { estimand, estimate } = past;
  const { free, products } = estimand;
  const warnings: Warning[] = [];
  const warn = (code: string, message: string): number => warnings.push({ code, message });
  const atBound = free.filter((_, i) => estimate.atBound[i]);
  const exact = estimate.model.advertisingError < 1.002 * LEAST_ERROR;
  const stuck = atBound.filter((one) => !(one === 'advertisingError' && exact));
  if (stuck.length < atBound.length)
    warn(
      'least-error',
      `Past advertising follows the policy closely, so its error is held at the least allowed, ${LEAST_ERROR}, with no standard error.`,
    );
  if (stuck.length > 0)
    warn(
      'at-bound',
      `The search stopped at its limit for ${listed(stuck.map(wordsFor))}, so there is no standard error. The data do not tell it: give it in the spec.`,
    );
  const vague = free.filter(
    (one) =>
      one !== 'advertisingError' &&
      standardError(past, one) > (typeof one === 'number' ? 1 : 0.6 * valueOf(estimate.model, one)),
  );
  if (vague.length > 0)
    warn(
      'weakly-identified',
      `The data say little about ${listed(vague.map(wordsFor))}. Give what you know in the spec.`,
    );
  if (!estimate.converged)
    warn(
      'not-converged',
      'The search did not settle at a maximum. Give more of the inputs in the spec, or try another seed.',
    );
  const launches = products.filter(isLaunch).length;
  if (launches < FEW_LAUNCHES && free.some((one) => one === 'sd' || one === 'fixed' || typeof one === 'number'))
    warn(
      'few-launches',
      `Doubt, novelty and the fixed cost are learnt from launches, and the data have only ${counted(launches, 'launch', 'launches')}. Their intervals are wide for it, so give what you know in the spec.`,
    );

  const sample = `${counted(launches, 'launch', 'launches')} and ${counted(products.length - launches, 'established product')}`;
  const loose = [...stuck, ...vague].map(wordsFor);
  const search: Check = !estimate.converged
    ? {
        verdict: 'bad',
        title: 'The search did not settle',
        text: `It sought ${counted(free.length, 'input')} from ${sample}. Give more of them in the spec, or try another seed.`,
      }
    : loose.length > 0
      ? {
          verdict: 'caution',
          title: 'Some inputs are barely known',
          text: `${sample} say little about ${listed(loose)}. The value’s interval allows for that. Give what you know in the spec.`,
        }
      : {
          verdict: 'good',
          title: 'Estimates',
          text: `The search for ${counted(free.length, 'input')} converged, on ${sample}.`,
        };
  return { checks: [...(free.length > 0 ? [search] : []), fitCheck(past)], warnings };
}
