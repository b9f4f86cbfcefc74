// Ten times the data. Memory is the peak of a whole fit, above what the process had before it read anything.
import { COFFEE } from '../../../src/models/demand/model/simulate';
import { Random } from '../../../src/numerics/random';
import { sum } from '../../../src/numerics/statistics';
import { campaign, DATA } from '../../models/advertising/campaigns';
import { REGIONAL_DATA, regionalMarket } from '../../models/advertising/markets';
import { specOf, simulated } from '../../models/demand/markets';
import { PAPER, pastLaunches } from '../../models/launch/designs';
import { fileOf, shopRows, shopSpec } from '../../models/network/shops';
import { duration, type Line, memory } from '../line';
import { bestOfTurns, ours } from '../meter';
import type { Spec } from '../ours/job';
import { chainRounds } from '../sampling';
import { estimating, launchSpec, specWith } from '../specs';

const spent = (rounds: any[]) => sum(rounds.map(({ began, ended }) => ended - began));
const perIteration = (rounds: any[]) => spent(rounds) / sum(rounds.map(({ iterations }) => iterations));

/** Compiling would weigh more on the smaller size, so that is fitted three times. The larger is fitted `times` times. */
const PACES = {
  chain: {
    what: 'an iteration',
    times: 1,
    of: ({ rounds }) => perIteration(chainRounds(rounds).filter(({ warmUp }) => !warmUp)),
  },
  search: {
    what: 'an iteration',
    times: 2,
    of: ({ rounds }) => perIteration(rounds.filter(({ task }) => task === rounds[0].task)),
  },
  gradient: {
    what: 'a gradient',
    times: 1,
    of: ({ rounds }) => spent(chainRounds(rounds)) / chainRounds(rounds).at(-1).gradients,
  },
  estimation: {
    what: 'the estimation',
    times: 1,
    of: ({ rounds }) => spent(rounds.filter(({ task }) => task === rounds[0].task)),
  },
  whole: { what: 'the fit', times: 2, of: ({ whole }) => whole },
};

function tenfold(
  kind: string,
  things: string,
  count: number,
  pace: keyof typeof PACES,
  specFor: (count: number) => Spec,
) {
  return (): Line[] => {
    const { what, times, of } = PACES[pace];
    const [small, large] = bestOfTurns(
      ...[count, 10 * count].map((size) => () => {
        const fit = ours('fit', { spec: specFor(size), times: size === count ? 3 : times });
        return { seconds: of(fit), megabytes: fit.firstMegabytes };
      }),
    );
    const line = (measure: string, show: (run: typeof small) => string, figure: number): Line => ({
      work: `${kind}, ${(10 * count).toLocaleString('en-US')} ${things}: ${measure}`,
      ours: show(large),
      against: `${count} ${things}: ${show(small)}`,
      figure,
      target: { most: 12 },
    });
    return [
      line(what, ({ seconds }) => duration(seconds), large.seconds / small.seconds),
      line('memory', memory, large.megabytes / small.megabytes),
    ];
  };
}

/** Twelve choices each among four brands, whose price and feature matter differently to each. */
function panel(households: number) {
  const random = new Random(1);
  const rows = Array.from({ length: households }, (_, household) => {
    const [byPrice, byFeature, ...appeals] = [-2, 0.5, 0, 0.5, -0.5, 0].map((mean) => mean + 0.7 * random.normal());
    return Array.from({ length: 12 }, (_, occasion) => {
      const offers = appeals.map(() => ({
        price: +(1 + random.uniform()).toFixed(2),
        feature: Number(random.uniform() < 0.2),
      }));
      const gumbel = () => -Math.log(-Math.log(random.uniform()));
      const utilities = offers.map(
        ({ price, feature }, j) => appeals[j] + byPrice * price + byFeature * feature + gumbel(),
      );
      return offers.map((offer, j) => ({
        household,
        occasion,
        brand: 'ABCD'[j],
        chosen: Number(utilities[j] === Math.max(...utilities)),
        ...offer,
      }));
    });
  });
  const text = `model choice
    data "d.csv" { household = household; occasion = occasion; alternative = brand; chosen = chosen }
    utility { terms = [price, feature] }
    estimate { chains = 1; draws = 200 }`;
  return specWith(text, fileOf(rows.flat(2)));
}

const cities = (count: number) => Array.from({ length: count }, (_, k) => `City ${k}`);

export const SCALING = {
  'scaling-choice': tenfold('Choice', 'households', 300, 'chain', panel),
  'scaling-network': tenfold('Network', 'stores', 20, 'whole', (stores) =>
    specWith(shopSpec(), fileOf(shopRows(1, { stores }))),
  ),
  'scaling-demand': tenfold('Demand', 'markets', 200, 'search', (markets) =>
    specWith(
      specOf({
        utility: 'random = [price, organic]',
        rest: 'estimate { starts = 1; buildInstruments = "differentiation" }',
      }),
      simulated({ ...COFFEE, cities: cities(markets / 10), quarters: 10 }).files,
    ),
  ),
  'scaling-launch': tenfold('Launch', 'past products', 24, 'estimation', (products) => {
    const design = { ...PAPER, established: products / 3, launches: (2 * products) / 3, periods: 16, launchPeriods: 8 };
    const { spec, files } = pastLaunches(1, design, { count: 6 });
    return specWith(spec, files);
  }),
  'scaling-advertising': tenfold('Advertising', 'periods', 150, 'chain', (periods) =>
    specWith(
      `model advertising
      data "d.csv" { period = t; sales = y; ${DATA} }
      estimate { chains = 1; draws = 1000; holdout = 0; sensitivity = false }`,
      fileOf(campaign(1, { periods, themes: 4 }).rows),
    ),
  ),
  'scaling-regions': tenfold('Advertising', 'regions', 8, 'gradient', (regions) =>
    specWith(
      `model advertising
      data "d.csv" { period = t; sales = y; ${REGIONAL_DATA} }
      estimate { chains = 1; draws = 50; holdout = 0; sensitivity = false }`,
      fileOf(regionalMarket(1, { regions }).rows),
    ),
  ),
  'scaling-cannibalization': tenfold('Cannibalization', 'weeks', 150, 'chain', (weeks) =>
    estimating(
      launchSpec({ count: 4, weeks, launch: 0.6 * weeks }),
      'chains = 1; draws = 200; placebos = 1; benchmarks = false',
    ),
  ),
};
