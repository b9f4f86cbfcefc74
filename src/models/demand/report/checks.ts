// Whether to trust a demand fit.
import { counted, listed, quoted } from '../../../common/words';
import { formatNumber, formatPercent } from '../../../report/format';
import { labelOf } from '../../../report/naming';
import type { Check } from '../../../report/report';
import { MOST_FAILED } from '../decide/scenario-verdict';
import { UNKNOWN_NESTING } from '../estimate/default-nest';
import { MOST_INTEGRATION_ERROR } from '../estimate/estimate-demand';
import { reaches } from '../estimate/search';
import { sizeCheck } from './market-sizes';
import type { DemandResults } from './results';

/** One with a `code` is a warning too, so that scripts see it. A `note` is that alone. */
export type DemandCheck = Omit<Check, 'verdict'> & {
  readonly verdict: Check['verdict'] | 'note';
  readonly code?: string;
};

/** Whether so many implied costs are below zero that margins mean little. */
export const costsAreImplausible = ({ effects: { costs } }: DemandResults): boolean =>
  costs.filter((cost) => cost < 0).length > 0.1 * costs.length;

/** The usual rule for a first stage's F (Staiger and Stock 1997). */
const STRONG_F = 10;
const ENOUGH_CLUSTERS = 30;

const good = (title: string, text: string): DemandCheck => ({ verdict: 'good', title, text });
const note = (code: string, text: string): DemandCheck => ({ verdict: 'note', code, title: '', text });
const failing =
  (verdict: 'caution' | 'bad') =>
  (code: string, title: string, text: string, weight = 1): DemandCheck => ({ verdict, code, title, text, weight });
const [caution, bad] = [failing('caution'), failing('bad')];

export function checksOf(results: DemandResults): DemandCheck[] {
  return [
    convergence,
    instruments,
    substitution,
    departures,
    agreement,
    slope,
    sizeCheck,
    costs,
    precision,
    scenarios,
  ].flatMap((check): DemandCheck[] => check(results));
}

function convergence({ estimate: { searches, kept }, prepared }: DemandResults): DemandCheck[] {
  if (searches.length === 0) return [];
  const title = 'Convergence';
  const checks: DemandCheck[] = [];
  const stuck = kept.find(({ converged }) => !converged);
  const failedIn = stuck?.failedIn ?? searches.find(({ objective }) => Number.isNaN(objective))?.failedIn;
  if (failedIn !== undefined) {
    const text = stuck?.failedIn
      ? `The search reached tastes at which no utilities reproduce the shares of ${quoted(failedIn)}. Remove some of random and interactions.`
      : `No utilities reproduce the shares of ${quoted(failedIn)} at one or more starts, which were dropped. If you gave start, check that it is in the data’s units.`;
    checks.push(note('failed-inversion', text));
  }
  if (stuck && kept[0].iterations === 0) {
    const text =
      'The search never left its start, so the tastes shown are not estimates. Raise iterations, or change or remove start.';
    return [...checks, bad('never-left-start', 'The search never began', text, 9)];
  }
  if (stuck) {
    const remedy = stuck.iterations >= prepared.method.iterations ? 'Raise iterations, add' : 'Add';
    const text = `The search did not converge in ${counted(stuck.iterations, 'step')}, so no figure here is reliable. ${remedy} instruments, or remove some of random and interactions.`;
    return [...checks, bad('not-converged', 'The search did not converge', text, 9)];
  }
  const agreeing = searches.filter((one) => reaches(one, kept[0].objective)).length;
  const ran = searches.filter(({ objective }) => Number.isFinite(objective)).length;
  if (ran === 1) return [...checks, good(title, 'The search converged, from one start.')];
  const text = `${agreeing} of ${ran} starts reached the best fit.`;
  return [
    ...checks,
    agreeing > 1 ? good(title, text) : caution('starts-disagree', 'A better fit may exist', `${text} Raise starts.`, 2),
  ];
}

function substitution({ estimate }: DemandResults): DemandCheck[] {
  if (estimate.nestingFrom === 'nothing') {
    const text = `The data cannot show how much of a lost sale stays in the category, as nothing in them moves the appeal of a market’s whole range. The intervals span nesting from ${UNKNOWN_NESTING.lower} to ${formatNumber(estimate.parameters[1].upper, 2)}, and estimates take ${UNKNOWN_NESTING.estimate}. Add promotions or costs that differ between markets, or absorb fewer effects.`;
    return [caution('unknown-substitution', 'How much stays in the category is unknown', text, 4)];
  }
  const between = estimate.nestingFrom;
  if (between !== 'markets' && between !== 'periods') return [];
  const stocking = between === 'periods' ? ' Shoppers who wait for a cheap period count as leaving.' : '';
  const text = `It comes from comparing dear and cheap ${between}, as no instrument moves a market’s whole range. The interval allows for their prices following demand a little, but not closely.${stocking}`;
  return [{ verdict: 'caution', title: 'How much stays in the category is rough', text, weight: 2 }];
}

function departures({ estimate, prepared: { design }, slopesDown }: DemandResults): DemandCheck[] {
  const { own = 0, cross = 0 } = estimate.model.departures ?? {};
  if (!slopesDown || (own < 0.15 && cross < 0.5)) return [];
  const remedy = design.defaultNest
    ? 'Name the products that are alike with nest or random'
    : 'Try other nests or random tastes';
  const text = `They do so by about ${formatPercent(own)} in the response to their own price, and ${formatPercent(cross)} in what one gains from another. Their intervals allow for that. ${remedy}, and compare packs by the price and sales of one unit of weight.`;
  return [{ verdict: 'caution', title: 'Single products depart from the model', text, weight: 1.5 }];
}

function instruments({ estimate: { firstStages }, prepared, plain, effects }: DemandResults): DemandCheck[] {
  const without = Number.isFinite(plain.elasticity + effects.elasticity.estimate)
    ? ` Without them, the mean elasticity would read ${formatNumber(plain.elasticity)} and not ${formatNumber(effects.elasticity.estimate)}.`
    : '';
  const checks = firstStages.map(({ f, explained }, k): DemandCheck => {
    const [title, what] = k === 0 ? ['Instruments', 'price'] : ['Instruments for nesting', 'shares within nests'];
    if (f === Infinity) {
      const text = `The instruments hold the ${what} itself. That is right only if prices were set without regard to demand, as in an experiment.`;
      return caution('uninstrumented', 'Prices are taken as set at random', text, 4);
    }
    const text = `They explain ${formatPercent(explained)} of the variation in ${what} (F = ${formatNumber(f)}; ${STRONG_F} or more is wanted).`;
    if (f >= STRONG_F) return good(title, k === 0 ? text + without : text);
    const advice =
      k === 0
        ? 'Find columns that move prices more, such as input costs, or drop those that do not.'
        : `Add ${prepared.design.families.includes('rival-sums') || prepared.design.defaultNest ? 'promotions or costs that differ between markets' : 'the built instruments "rival-sums"'}, or markets with other ranges of products.`;
    return (f >= STRONG_F / 2 ? caution : bad)(
      'weak-instruments',
      `The ${title.toLowerCase()} are weak`,
      `${text} So the estimates may be biased, and the intervals are widened for it. ${advice}`,
      5,
    );
  });
  const { families } = prepared.design;
  if (!families.includes('other-markets')) return checks;
  const text =
    'Prices in other markets serve as an instrument, which assumes that what moves a product’s prices everywhere at once is its cost. If national campaigns or fashions do, put those in terms; otherwise price sensitivity is understated.';
  return [...checks, { verdict: 'caution', title: 'National campaigns would bias the answer', text, weight: 2.5 }];
}

function agreement({ estimate, prepared }: DemandResults): DemandCheck[] {
  const { statistic, degrees, p } = estimate.overidentification;
  const title = 'Over-identification';
  if (degrees <= 0) return [];
  if (Number.isNaN(p)) {
    const text = `There are too few clusters, or too little noise, to test the instruments against each other or to weight them. The estimate is that of one step.`;
    return [note('no-overidentification-test', text)];
  }
  const test = `J = ${formatNumber(statistic)} on ${counted(degrees, 'degree')} of freedom, p ${p < 0.001 ? '< 0.001' : `= ${formatNumber(p, 2)}`}`;
  if (p >= 0.01) return [good(title, `The instruments agree with each other (${test}).`)];
  const text = `Some may be related to demand, or the model may be too simple (${test}). Try other terms${prepared.tastes.length > 0 ? '' : ', or random'}.`;
  return [caution('instruments-disagree', 'The instruments point to different answers', text, 4)];
}

function slope({ estimate, effects }: DemandResults): DemandCheck[] {
  const { nesting } = estimate.model.estimate;
  const title = 'Slope of demand';
  const checks: DemandCheck[] = [];
  if (nesting >= 1 || nesting < 0) {
    const result =
      nesting < 0
        ? 'products in a nest are no closer substitutes than others'
        : 'elasticities and profits cannot be worked out';
    const text = `Nesting is ${formatNumber(nesting)}, and should lie between 0 and 1. So ${result}. Try other nests or instruments, or none.`;
    checks.push((nesting < 0 ? caution : bad)('nesting-out-of-range', 'The nests do not fit', text, 4));
    if (nesting >= 1) return checks;
  }
  const rising = effects.elasticities.filter((elasticity) => elasticity >= 0).length;
  if (rising > 0) {
    const most = rising > effects.elasticities.length / 2;
    const text = `Demand slopes upward in ${most ? 'most' : counted(rising, 'row')} of the data: a higher price goes with higher sales. Costs and profits cannot be worked out there. Prices probably follow demand, so find better instruments, or absorb more effects.`;
    return [...checks, (most ? bad : caution)('upward-demand', 'Demand slopes upward', text, 8)];
  }
  if (effects.elasticity.upper >= 0) {
    const text =
      'The data cannot rule out that price has no effect, so margins and profits have no upper limit. Add markets or periods, or stronger instruments.';
    return [...checks, bad('uncertain-slope', 'Price may have no effect', text, 6)];
  }
  if (effects.upward > 0.05) {
    const text = `${formatPercent(effects.upward)} of consumers appear to prefer a higher price, which inflates margins and surplus. Try without the price in random and interactions.`;
    return [...checks, caution('upward-consumers', 'Margins may be overstated', text, 2)];
  }
  return [...checks, good(title, 'Every product sells less at a higher price.')];
}

function costs(results: DemandResults): DemandCheck[] {
  const { effects, slopesDown, prepared, profits, bestPrices, naming } = results;
  if (!slopesDown) return [];
  const rows = effects.costs.length;
  const [negative, unknown] = [
    effects.costs.filter((cost) => cost < 0).length,
    effects.costs.filter(Number.isNaN).length,
  ];
  const checks: DemandCheck[] = [];
  if (unknown > 0) {
    const text = `No cost explains the price in ${counted(unknown, 'row')}, as the firm’s demand slopes upward there. They are left out of margins.`;
    checks.push(note('unknown-costs', text));
  }
  const unvalued = profits.products.filter(({ net }) => Number.isNaN(net.estimate)).length;
  if (unvalued > 0) {
    const text = `The net profit of ${counted(unvalued, 'product')} is unknown, as costs or new prices could not be found. Some consumers appear to care too little about price.`;
    checks.push(note('unknown-profits', text));
  }
  if (negative === 0)
    return checks.length > 0 ? checks : [good('Costs', 'All the costs that prices imply are above zero.')];
  const product = prepared.names.products[prepared.product.codes[effects.costs.findIndex((cost) => cost < 0)]];
  const text = `Prices imply a negative cost in ${negative} of ${counted(rows, 'row')}, as for ${quoted(labelOf(naming, product))}. There, demand is less sensitive than the price suggests, or the firm does not price for profit alone, and margins are overstated.`;
  if (negative < 0.01 * rows) return [...checks, note('negative-costs', text)];
  // With the user's own costs, implied ones matter only to how others reply.
  const matter = bestPrices.length === 0 || results.scenarios.some(({ scenario }) => scenario.repricing !== 'none');
  const verdict = costsAreImplausible(results) && matter ? bad : caution;
  return [...checks, verdict('negative-costs', 'Implied margins and profits are overstated', text)];
}

function precision({ estimate, prepared, effects, slopesDown, naming }: DemandResults): DemandCheck[] {
  const named = (name: string): string => labelOf(naming, name);
  const { cluster } = prepared.design;
  const checks: DemandCheck[] = [];
  if (estimate.unidentified.length > 0) {
    const names = listed(estimate.unidentified.map((place) => quoted(named(estimate.parameters[place].name))));
    const text = `The instruments cannot tell ${names} from the other parameters, so the estimates are arbitrary and have no intervals. Remove that, or add instruments.`;
    checks.push(bad('not-identified', 'The model is not identified', text, 7));
  } else if (slopesDown && Number.isNaN(effects.markup.lower)) {
    const text =
      'The parameters are so uncertain that some figures have no interval. Add instruments, or simplify utility.';
    checks.push(
      (Number.isNaN(effects.elasticity.lower) ? bad : caution)('no-intervals', 'Some figures have no interval', text),
    );
  }
  if (estimate.integrationError > MOST_INTEGRATION_ERROR) {
    const by =
      estimate.integrationError < Infinity ? ` by ${formatNumber(estimate.integrationError, 2)} standard errors` : '';
    const text = `Twice as many simulated consumers would move an estimate${by}, which the intervals do not allow for. Raise draws.`;
    checks.push(caution('few-draws', 'Too few consumers are simulated', text));
  }
  if (estimate.atZero.length > 0) {
    const text = `The best fit has no differences in taste for ${listed(estimate.atZero.map((name) => quoted(named(name.slice('sd['.length, -1)))))}. An estimate at zero has no standard error. Consider removing it from random.`;
    checks.push(note('at-bound', text));
  }
  const { by, times } = estimate.shared;
  const widened = by.length > 0 && times > 1.25;
  if (cluster && cluster.count < ENOUGH_CLUSTERS) {
    const text = `With only ${cluster.count} clusters, the intervals are rough.`;
    checks.push(
      widened ? note('few-clusters', text) : caution('few-clusters', 'The intervals may be too narrow', text),
    );
  }
  if (widened) {
    const shared = `Rows with the same ${listed(
      by.map((name) => name.split(' * ').map(named).join(' and ')),
      { most: 3, last: 'or' },
    )} share their shocks`;
    checks.push(
      prepared.design.sharesShocks
        ? good(
            'Shared shocks',
            `${shared}. The intervals allow for that, and are about ${formatNumber(times, 2)} times as wide for it.`,
          )
        : caution(
            'correlated-shocks',
            'The intervals are too narrow',
            `${shared}, so the intervals should be about ${formatNumber(times, 2)} times as wide. Remove cluster from estimate.`,
            times,
          ),
    );
  }
  return checks;
}

function scenarios({ scenarios: all, slopesDown }: DemandResults): DemandCheck[] {
  return all.flatMap(({ scenario, failed, markets, lines }) => {
    const title = `Scenario ${quoted(scenario.name)}`;
    if (!slopesDown)
      return [note('scenario-failed', `${title} needs a demand that slopes downward, and was not worked out.`)];
    if (failed.length > 0) {
      const rest = failed.length < markets ? ' The other markets stand in for them.' : '';
      const text = `For ${quoted(scenario.name)}, costs or new prices could not be found in ${failed.length} of ${counted(markets, 'market')} (${listed(failed.map(quoted), { most: 3 })}).${rest} Try a smaller change${scenario.repricing === 'none' || scenario.merge.length > 0 ? '' : ', or no repricing'}.`;
      return [
        (failed.length > MOST_FAILED * markets ? bad : caution)(
          'scenario-failed',
          `${title} fails in some markets`,
          text,
        ),
      ];
    }
    const text = `Under some plausible parameters, costs or new prices for ${quoted(scenario.name)} cannot be found.`;
    return Number.isNaN(lines[0].change.lower) ? [caution('no-intervals', `${title} has no intervals`, text)] : [];
  });
}
