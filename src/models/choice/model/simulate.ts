// A yogurt panel with a known truth. λ, the instruments and PAPER_TASTES are those of Liu et al. (2015), tables 3 and 5, who do
// not publish the spread of tastes. Choices and the true sources come from the nested logit's formula, written out afresh.
import { isoDate } from '../../../data/days';
import { Random } from '../../../numerics/random';
import { sum } from '../../../numerics/statistics';
import type { Simulation } from '../../../fitting/kind';

const BRANDS = [
  { name: 'Alpine', intercept: -1.315, price: 0.819, priceSd: 0.111, featured: 0.045, aired: 0.019 },
  { name: 'Brook', intercept: -1.904, price: 0.673, priceSd: 0.062, featured: 0.05, aired: 0.028 },
  { name: 'Clover', intercept: -2.514, price: 0.531, priceSd: 0.114, featured: 0.076, aired: 0.024 },
  { name: 'Store', intercept: -3.659, price: 0.425, priceSd: 0.038, featured: 0.166, aired: 0 },
];

type TasteName = 'price' | 'feature' | 'tv' | 'temperature' | 'spillover[price]' | 'spillover[tv]';
/** The mean over households, and the standard deviation. A term that is left out has no effect. */
type Spreads = Partial<Record<TasteName, readonly [mean: number, sd: number]>>;
type HouseholdTastes = Record<TasteName, number> & { intercepts: number[] };

export const PAPER_TASTES: Spreads = {
  price: [-3.506, 1],
  feature: [1.014, 0.35],
  temperature: [0.015, 0.005],
  'spillover[price]': [0.873, 0.25],
  'spillover[tv]': [0.071, 0.03],
};

/** TV also helps the brand that pays for it, and is strong enough for a small panel to show. */
const EXAMPLE_TASTES: Spreads = {
  price: [-3.5, 1],
  feature: [1, 0],
  tv: [0.4, 0],
  'spillover[price]': [0.55, 0.15],
  'spillover[tv]': [0.13, 0],
};

const LAMBDA = 0.581;
const CARRYOVER = 0.97;
const [CATEGORY_SD, BRAND_SD] = [0.6, 0.7];
const [WARM_UP, DAYS] = [97, 355];
const FIRST_DAY = 19_631;
const INSTRUMENTS = ['price', 'feature', 'tv'] as const;
const OWN = [...INSTRUMENTS, 'temperature'] as const;
/** The usual level of each term that lifts all brands alike. */
const USUAL = { temperature: 55, 'spillover[price]': sum(BRANDS.map(({ price }) => price)) };

type Trip = Record<(typeof INSTRUMENTS)[number], number[]> & { temperature: number };

interface PanelDesign {
  readonly households: number;
  readonly trips: number;
  readonly tastes: Spreads;
}

/** Of each brand, and then of buying nothing. */
function probabilitiesOf(tastes: HouseholdTastes, trip: Trip): number[] {
  const shared =
    tastes.temperature * trip.temperature +
    tastes['spillover[price]'] * sum(trip.price) +
    tastes['spillover[tv]'] * sum(trip.tv);
  const weights = tastes.intercepts.map((own, j) =>
    Math.exp((own + sum(INSTRUMENTS.map((name) => tastes[name] * trip[name][j])) + shared) / LAMBDA),
  );
  const buying = 1 / (1 + sum(weights) ** -LAMBDA);
  return [...weights.map((weight) => (buying * weight) / sum(weights)), 1 - buying];
}

const lift = (taste: (name: TasteName) => number): number =>
  taste('temperature') * USUAL.temperature + taste('spillover[price]') * USUAL['spillover[price]'];

/** What the intercepts gain, so that the category sells about as much as with the paper's tastes. */
const shiftOf = (spreads: Spreads): number =>
  lift((name) => (PAPER_TASTES[name]?.[0] ?? 0) - (spreads[name]?.[0] ?? 0));

function tastesOf(random: Random, spreads: Spreads): HouseholdTastes {
  const drawn = { price: 0, feature: 0, tv: 0, temperature: 0, 'spillover[price]': 0, 'spillover[tv]': 0 };
  for (const [name, [mean, sd]] of Object.entries(spreads)) drawn[name as TasteName] = mean + sd * random.normal();
  // A household that minds prices more does not buy less for it, at the usual prices.
  const lack = (name: TasteName): number => (spreads[name]?.[0] ?? 0) - drawn[name];
  const category = CATEGORY_SD * random.normal() + shiftOf(spreads) + lift(lack);
  return {
    ...drawn,
    intercepts: BRANDS.map(
      ({ intercept, price }) => intercept + category + lack('price') * price + BRAND_SD * random.normal(),
    ),
  };
}

function commonLine(tastes: Spreads): string {
  const names = OWN.filter((name) => tastes[name]?.[1] === 0);
  return names.length > 0 ? `  common    = [${names.join(', ')}] # all households respond to these alike\n` : '';
}

const specOf = (
  tastes: Spreads,
): string => `# Simulated data: a household panel in which TV grows the category, while price cuts steal share.
model choice "Yogurt: what grows the category? (simulated)"

data "trips.csv" {
  unpivot     = ["price_*", "feature_*"] # the file has one line for each trip
  namesTo     = "brand"
  household   = household
  period      = date
  alternative = brand
  chosen      = bought
}

exposures "tv.csv" {
  period      = date
  household   = household
  alternative = brand
}

stock "tv" {
  exposure  = spots
  carryover = ${CARRYOVER} # a day; leave it out to search for it
}

utility {
  terms     = [${OWN.filter((name) => name in tastes).join(', ')}]
  spillover = [price, tv] # these may also lift or lower the whole category
${commonLine(tastes)}  outside   = "none"
}

nest "yogurt" { alternatives = [${BRANDS.map(({ name }) => `"${name}"`).join(', ')}] }

scenario "Alpine cuts its price by 10%" {
  alternatives = ["Alpine"]
  priceChange  = -0.1
}

estimate { focus = "Alpine" }
`;

interface PanelTruth {
  readonly parameters: Record<string, number>;
  readonly carryover: number;
  /** Of the first brand's gain, by instrument and source. */
  readonly sources: Record<string, Record<string, number>>;
  /** The first brand's own, by instrument. */
  readonly elasticities: Record<string, number>;
}

export function simulatePanel(seed: number, design: PanelDesign): Simulation & { truth: PanelTruth } {
  const names = [...BRANDS.map(({ name }) => name), 'none'];
  const lines = [
    `household,date,bought,temperature,${['price', 'feature'].flatMap((term) => BRANDS.map(({ name }) => `${term}_${name}`)).join(',')}`,
  ];
  const spots = ['household,date,brand,spots'];
  const changes = INSTRUMENTS.map(() => names.map(() => 0));
  let sales = 0;
  for (let h = 0; h < design.households; h++) {
    const random = new Random(seed, 'choice', h);
    const tastes = tastesOf(random, design.tastes);
    let trips =
      Math.floor(((h + 1) * design.trips) / design.households) - Math.floor((h * design.trips) / design.households);
    let tv = BRANDS.map(() => 0);
    for (let day = 0; day < DAYS; day++) {
      const date = isoDate(FIRST_DAY + day);
      // Campaigns come in flights, three times as heavy as the average.
      const seen = BRANDS.map(({ aired }) => Number(day % 110 < 36 && random.uniform() < 3 * aired));
      seen.forEach((count, j) => count > 0 && spots.push(`${h + 1},${date},${names[j]},${count}`));
      tv = tv.map((stock, j) => CARRYOVER * stock + seen[j]);
      if (day < WARM_UP || random.uniform() >= trips / (DAYS - day)) continue;
      trips--;
      const trip: Trip = {
        tv,
        price: BRANDS.map(({ price, priceSd }) =>
          Math.max(0.1, Math.round(100 * (price + priceSd * random.normal())) / 100),
        ),
        feature: BRANDS.map(({ featured }) => Number(random.uniform() < featured)),
        temperature: Math.round(52 - 26 * Math.cos((2 * Math.PI * (day - 105)) / 365) + 9 * random.normal()),
      };
      const probabilities = probabilitiesOf(tastes, trip);
      sales += probabilities[0];
      let left = random.uniform();
      const bought = names.at(probabilities.findIndex((probability) => (left -= probability) < 0));
      lines.push([h + 1, date, bought, trip.temperature, ...trip.price, ...trip.feature].join(','));
      INSTRUMENTS.forEach((name, i) => {
        const raised = probabilitiesOf(tastes, { ...trip, [name]: trip[name].with(0, 1.01 * trip[name][0]) });
        raised.forEach((probability, j) => (changes[i][j] += probability - probabilities[j]));
      });
    }
  }
  const sourcesOf = ([gain, ...others]: number[]): Record<string, number> =>
    Object.fromEntries(others.map((change, j) => [BRANDS.at(j + 1)?.name ?? 'outside', -change / gain]));
  const parameters = Object.fromEntries([
    ...Object.entries(design.tastes).flatMap(([name, [mean, sd]]) => [
      [name, mean] as const,
      ...(sd > 0 ? [[`sd[${name}]`, sd] as const] : []),
    ]),
    ...BRANDS.map(({ name, intercept }) => [`intercept[${name}]`, intercept + shiftOf(design.tastes)] as const),
    ['lambda[yogurt]', LAMBDA] as const,
  ]);
  return {
    spec: specOf(design.tastes),
    files: { 'trips.csv': `${lines.join('\n')}\n`, 'tv.csv': `${spots.join('\n')}\n` },
    truth: {
      parameters,
      carryover: CARRYOVER,
      sources: Object.fromEntries(INSTRUMENTS.map((name, i) => [name, sourcesOf(changes[i])])),
      elasticities: Object.fromEntries(INSTRUMENTS.map((name, i) => [name, (100 * changes[i][0]) / sales])),
    },
  };
}

export const simulate = (seed: number): Simulation =>
  simulatePanel(seed, { households: 120, trips: 2400, tastes: EXAMPLE_TASTES });
