// A yogurt panel with a known truth. Means, λ and the instruments are those of Liu et al. (2015), tables 3 and 5; they do not
// publish the spread of tastes. Choices and the true sources come from the nested logit's formula, written out afresh.
import { isoDate } from '../../data/days';
import { Random } from '../../numerics/random';
import { sum } from '../../numerics/statistics';
import type { Simulation } from '../kind';

const BRANDS = [
  { name: 'Alpine', intercept: -1.315, price: 0.819, priceSd: 0.111, featured: 0.045, aired: 0.019 },
  { name: 'Brook', intercept: -1.904, price: 0.673, priceSd: 0.062, featured: 0.05, aired: 0.028 },
  { name: 'Clover', intercept: -2.514, price: 0.531, priceSd: 0.114, featured: 0.076, aired: 0.024 },
  { name: 'Store', intercept: -3.659, price: 0.425, priceSd: 0.038, featured: 0.166, aired: 0 },
];

/** The mean over households, and the standard deviation. */
const TASTES = {
  price: [-3.506, 1],
  feature: [1.014, 0.35],
  temperature: [0.015, 0.005],
  'spillover[price]': [0.873, 0.25],
  'spillover[tv]': [0.071, 0.03],
} as const;
type Tastes = Record<keyof typeof TASTES, number> & { intercepts: number[] };

const LAMBDA = 0.581;
const CARRYOVER = 0.97;
const [CATEGORY_SD, BRAND_SD] = [0.6, 0.7];
const [WARM_UP, DAYS] = [97, 355];
const FIRST_DAY = 19_631;
const INSTRUMENTS = ['price', 'feature', 'tv'] as const;

type Trip = Record<(typeof INSTRUMENTS)[number], number[]> & { temperature: number };

export interface PanelDesign {
  readonly households: number;
  readonly trips: number;
  /** Multiplies the paper's effect of TV, which a panel of its size can barely see. */
  readonly tvEffect: number;
}

/** Of each brand, and then of buying nothing. */
function chancesOf(tastes: Tastes, trip: Trip): number[] {
  const shared =
    tastes.temperature * trip.temperature +
    tastes['spillover[price]'] * sum(trip.price) +
    tastes['spillover[tv]'] * sum(trip.tv);
  const weights = tastes.intercepts.map((own, j) =>
    Math.exp((own + tastes.price * trip.price[j] + tastes.feature * trip.feature[j] + shared) / LAMBDA),
  );
  const buying = 1 / (1 + sum(weights) ** -LAMBDA);
  return [...weights.map((weight) => (buying * weight) / sum(weights)), 1 - buying];
}

function tastesOf(random: Random, tvEffect: number): Tastes {
  const drawn = Object.fromEntries(
    Object.entries(TASTES).map(([name, [mean, sd]]) => [
      name,
      (mean + sd * random.normal()) * (name === 'spillover[tv]' ? tvEffect : 1),
    ]),
  ) as Record<keyof typeof TASTES, number>;
  // A household that minds prices more does not buy less for it, at the usual prices.
  const offset = (name: keyof typeof TASTES, usual: number): number => (TASTES[name][0] - drawn[name]) * usual;
  const category =
    CATEGORY_SD * random.normal() +
    offset('spillover[price]', sum(BRANDS.map(({ price }) => price))) +
    offset('temperature', 55);
  return {
    ...drawn,
    intercepts: BRANDS.map(
      ({ intercept, price }) => intercept + category + offset('price', price) + BRAND_SD * random.normal(),
    ),
  };
}

const SPEC = `# Simulated data: a household panel in which TV grows the category, while price cuts steal share.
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
  terms     = [price, feature, temperature]
  spillover = [price, tv]
  outside   = "none"
}

nest "yogurt" { alternatives = [${BRANDS.map(({ name }) => `"${name}"`).join(', ')}] }

scenario "Alpine cuts its price by 10%" {
  alternatives = ["Alpine"]
  priceChange  = -0.1
}
`;

export interface PanelTruth {
  readonly parameters: Record<string, number>;
  readonly carryover: number;
  /** Of the first brand's gain, by instrument and source. */
  readonly sources: Record<string, Record<string, number>>;
}

export function simulatePanel(seed: number, design: PanelDesign): Simulation & { truth: PanelTruth } {
  const names = [...BRANDS.map(({ name }) => name), 'none'];
  const lines = [
    `household,date,bought,temperature,${['price', 'feature'].flatMap((term) => BRANDS.map(({ name }) => `${term}_${name}`)).join(',')}`,
  ];
  const spots = ['household,date,brand,spots'];
  const changes = INSTRUMENTS.map(() => names.map(() => 0));
  for (let h = 0; h < design.households; h++) {
    const random = new Random(seed, 'choice', h);
    const tastes = tastesOf(random, design.tvEffect);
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
      const chances = chancesOf(tastes, trip);
      let left = random.uniform();
      lines.push(
        [
          h + 1,
          date,
          names.at(chances.findIndex((chance) => (left -= chance) < 0)),
          trip.temperature,
          ...trip.price,
          ...trip.feature,
        ].join(','),
      );
      INSTRUMENTS.forEach((name, i) => {
        const raised = chancesOf(tastes, { ...trip, [name]: trip[name].with(0, 1.01 * trip[name][0]) });
        raised.forEach((chance, j) => (changes[i][j] += chance - chances[j]));
      });
    }
  }
  const sourcesOf = ([gain, ...others]: number[]): Record<string, number> =>
    Object.fromEntries(others.map((change, j) => [BRANDS.at(j + 1)?.name ?? 'outside', -change / gain]));
  const parameters = Object.fromEntries([
    ...Object.entries(TASTES).flatMap(([name, [mean, sd]]) => {
      const factor = name === 'spillover[tv]' ? design.tvEffect : 1;
      return [[name, mean * factor] as const, [`sd[${name}]`, sd * factor] as const];
    }),
    ...BRANDS.map(({ name, intercept }) => [`intercept[${name}]`, intercept] as const),
    ['lambda[yogurt]', LAMBDA] as const,
  ]);
  return {
    spec: SPEC,
    files: { 'trips.csv': `${lines.join('\n')}\n`, 'tv.csv': `${spots.join('\n')}\n` },
    truth: {
      parameters,
      carryover: CARRYOVER,
      sources: Object.fromEntries(INSTRUMENTS.map((name, i) => [name, sourcesOf(changes[i])])),
    },
  };
}

export const simulate = (seed: number): Simulation =>
  simulatePanel(seed, { households: 150, trips: 3000, tvEffect: 3 });
