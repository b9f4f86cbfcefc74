// Simulated surveys of headphones. Nothing here comes from src: people pick the highest utility after a Gumbel error.
export const LEVELS = {
  brand: ['Aria', 'Boreal', 'Cadence', 'Dune'],
  fit: ['In-ear', 'On-ear', 'Over-ear'],
  battery: ['20 hours', '30 hours', '40 hours'],
  cancelling: ['No', 'Yes'],
  colour: ['Black', 'White'],
  price: [80, 120, 160, 200, 240],
};
export const ATTRIBUTES = Object.keys(LEVELS);
const SIZES = Object.values(LEVELS).map(({ length }) => length);

/** A part-worth for each level of each attribute, and then the utility of buying nothing. */
export interface Person {
  worths: number[][];
  none: number;
}
/** The place of each attribute's level. */
export type Card = number[];

const slope = (each: number) => LEVELS.price.map((price) => (each * (price - 160)) / 100);
const person = (brand, fit, battery, cancelling, price, none): Person => ({
  worths: [brand, fit, battery, [0, cancelling], [0, 0], slope(price)],
  none,
});

/** Savers, travellers, fans of a brand, and runners. Nobody minds the colour. */
const TYPES = [
  person([0, 0.2, -0.1, 0.3], [0, 0.1, 0], [0, 0.2, 0.3], 0.3, -2.2, 0.6),
  person([0, -0.2, 0.2, -0.3], [0, 0.4, 1.1], [0, 0.7, 1.2], 1.9, -0.7, 1.6),
  person([0, -1.4, -1.8, -2.2], [0, 0.3, 0.4], [0, 0.2, 0.4], 0.5, -0.6, -0.9),
  person([0, 0.5, 0.3, 0], [0, -1.6, -2.2], [0, 0.4, 0.6], 0.2, -0.9, -0.6),
];
const AVERAGE = person([0, -0.3, -0.5, -0.6], [0, 0.2, 0.4], [0, 0.4, 0.6], 0.9, -1.3, 0.4);

export function randomOf(seed: number) {
  let state = Math.imul(seed + 1, 0x9e3779b1);
  const uniform = () => {
    state = (state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(state ^ (state >>> 15), 1 | state);
    mixed = (mixed + Math.imul(mixed ^ (mixed >>> 7), 61 | mixed)) ^ mixed;
    return (((mixed ^ (mixed >>> 14)) >>> 0) + 0.5) / 2 ** 32;
  };
  return {
    uniform,
    below: (count: number) => Math.floor(uniform() * count),
    normal: () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform()),
    gumbel: () => -Math.log(-Math.log(uniform())),
  };
}
type Dice = ReturnType<typeof randomOf>;

export interface Population {
  types: Person[];
  sizes: number[];
  /** The standard deviation of each part-worth about its type's. */
  spread: number;
}

/** With a `sharpness` above 1, every utility is so many times as large, and answers are less noisy. */
export const segments = (sizes: number[], spread = 0, sharpness = 1): Population => ({
  types: TYPES.map(({ worths, none }) => ({
    worths: worths.map((levels) => levels.map((worth) => sharpness * worth)),
    none: sharpness * none,
  })),
  sizes,
  spread,
});
export const continuous = (spread = 0.6): Population => ({ types: [AVERAGE], sizes: [1], spread });

function drawPerson({ types, sizes, spread }: Population, dice: Dice) {
  let left = dice.uniform();
  const type = Math.max(
    0,
    sizes.findIndex((size) => (left -= size) < 0),
  );
  const steeper = slope(spread * dice.normal());
  const worths = types[type].worths.map((levels, a) =>
    levels.map((worth, l) => worth + (a === 5 ? steeper[l] : a === 4 ? 0 : spread * dice.normal())),
  );
  return { type, worths, none: types[type].none + 1.5 * spread * dice.normal() };
}

const utility = ({ worths }: Person, card: Card) => card.reduce((total, level, a) => total + worths[a][level], 0);
export const drawCard = (dice: Dice): Card => SIZES.map((size) => dice.below(size));

/** Everybody, or very many, each with their part of the population. */
export function everyone(population: Population): [Person, number][] {
  if (population.spread === 0) return population.sizes.map((size, type) => [population.types[type], size]);
  const dice = randomOf(99);
  return Array.from({ length: 40_000 }, () => [drawPerson(population, dice), 1 / 40_000]);
}

/** Of each card, and then of none. */
export function trueShares(people: [Person, number][], cards: Card[]) {
  const shares = [...cards, []].map(() => 0);
  for (const [one, part] of people) {
    const odds = [...cards.map((card) => utility(one, card)), one.none].map(Math.exp);
    const total = odds.reduce((a, b) => a + b);
    odds.forEach((own, j) => (shares[j] += (part * own) / total));
  }
  return shares;
}

export function trueImportances(people: [Person, number][]) {
  const importances = ATTRIBUTES.map(() => 0);
  for (const [{ worths }, part] of people) {
    const ranges = worths.map((levels) => Math.max(...levels) - Math.min(...levels));
    const total = ranges.reduce((a, b) => a + b);
    ranges.forEach((range, a) => (importances[a] += (part * range) / total));
  }
  return importances;
}

export const trueWorth = (people: [Person, number][], a: number, level: number) =>
  people.reduce((total, [{ worths }, part]) => total + part * (worths[a][level] - worths[a][0]), 0);

export const SHOWN = 3;

/** Answers count from 1, and the last is none. The first `guessers` respondents answer at random. */
export function survey({
  seed = 1,
  population = segments([0.5, 0.3, 0.2]),
  respondents = 500,
  tasks = 12,
  versions = 20,
  guessers = 0,
} = {}) {
  const dice = randomOf(seed);
  const design = Array.from({ length: versions }, () =>
    Array.from({ length: tasks }, () => Array.from({ length: SHOWN }, () => drawCard(dice))),
  );
  const people = Array.from({ length: respondents }, (_, r) => {
    const own = drawPerson(population, dice);
    const answers = design[r % versions].map((cards) => {
      const draws = [...cards.map((card) => utility(own, card)), own.none].map(
        (one) => (r < guessers ? 0 : one) + dice.gumbel(),
      );
      return draws.indexOf(Math.max(...draws)) + 1;
    });
    const age = Math.round([29, 44, 36, 33][own.type] + 8 * dice.normal());
    const commutes = dice.uniform() < [0.3, 0.75, 0.3, 0.3][own.type] ? 'yes' : 'no';
    return { ...own, id: r + 1, version: (r % versions) + 1, age: Math.max(18, age), commutes, answers };
  });
  return { design, people };
}
export type Survey = ReturnType<typeof survey>;

export const csv = (rows: object[]) =>
  `${[Object.keys(rows[0]), ...rows.map(Object.values)].map((cells) => cells.join(',')).join('\n')}\n`;

export const named = (card: Card) =>
  Object.fromEntries(card.map((level, a) => [ATTRIBUTES[a], LEVELS[ATTRIBUTES[a]][level]]));
const coded = (card: Card) => Object.fromEntries(card.map((level, a) => [ATTRIBUTES[a], level + 1]));

/** A row for each profile and for none, whose attributes are blank. */
export function longRows({ design, people }: Survey) {
  const blank = Object.fromEntries(ATTRIBUTES.map((name) => [name, '']));
  return people.flatMap(({ id, version, answers }) =>
    design[version - 1].flatMap((cards, t) =>
      [...cards.map(named), blank].map((levels, j): any => ({
        id,
        task: t + 1,
        concept: j + 1,
        ...levels,
        chosen: Number(answers[t] === j + 1),
      })),
    ),
  );
}

export const designRows = ({ design }: Survey): any[] =>
  design.flatMap((tasks, v) =>
    tasks.flatMap((cards, t) =>
      cards.map((card, j) => ({ version: v + 1, task: t + 1, concept: j + 1, ...coded(card) })),
    ),
  );

export const answerRows = ({ people }: Survey): any[] =>
  people.map(({ id, version, age, commutes, answers }) => ({
    id,
    version,
    age,
    commutes,
    ...Object.fromEntries(answers.map((answer, t) => [`Q${t + 1}`, answer])),
  }));

export const COSTS = [
  [0, 0, 0, 0],
  [22, 30, 41],
  [6, 11, 19],
  [0, 28],
  [0, 2],
  [0, 0, 0, 0, 0],
];

export const levelRows = () =>
  ATTRIBUTES.flatMap((attribute, a) =>
    LEVELS[attribute].map((name, l) => ({ attribute, code: l + 1, name, cost: COSTS[a][l] || '' })),
  );

export const MARKET: Record<string, Card> = {
  'Aria Studio': [0, 2, 1, 1, 0, 4],
  'Boreal Basic': [1, 0, 0, 0, 0, 1],
  'Cadence Go': [2, 1, 1, 1, 1, 2],
  'Dune Lite': [3, 0, 0, 0, 1, 0],
};

export const marketRows = (market = MARKET) => Object.entries(market).map(([name, card]) => ({ name, ...named(card) }));

/** The survey as it comes from a fieldwork tool, with a market. */
export const surveyFiles = (one: Survey, market = MARKET) => ({
  'answers.csv': csv(answerRows(one)),
  'design.csv': csv(designRows(one)),
  'levels.csv': csv(levelRows()),
  'market.csv': csv(marketRows(market)),
});

export const TERMS = `terms = [${ATTRIBUTES.join(', ')}]; intercepts = false`;

export const surveySpec = ({
  data = '',
  utility = `${TERMS}; outside = "4"`,
  estimate = 'method = "ml"',
  rest = '',
} = {}) => `model choice
data "answers.csv" { unpivot = ["Q*"]; namesTo = "task"; household = id; occasion = task; alternative = concept; chosen = Q; ${data} }
join "design.csv" { on = [version, task] }
levels "levels.csv" { attribute = attribute; code = code; name = name; cost = cost }
utility { ${utility} }
estimate { ${estimate} }
${rest}`;

export const PRODUCTS = 'products "market.csv" { product = name; ours = brand == "Boreal" }\n';

/** The data of examples/choice/headphones.mspec. */
export const exampleFiles = () =>
  surveyFiles(
    survey({ seed: 1, population: segments([0.45, 0.35, 0.2], 0, 1.8), respondents: 400, versions: 10, guessers: 20 }),
  );
