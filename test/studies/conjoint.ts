// The accuracy of surveys, on data from a simulator that shares no code with the estimator.
// Parts: classes, spread, normal, segments, blurred, budgets, guessers, weights, best. A second argument sets the number of surveys.
// A third, `defaults`, lets the chains of normal, segments, blurred and budgets run until they converge.
import { mean } from '../../src/numerics/statistics';
import * as simulated from '../models/choice/survey/simulated';
import { fit } from '../support/specs';

const {
  answerRows,
  ATTRIBUTES,
  continuous,
  COSTS,
  csv,
  drawCard,
  everyone,
  LEVELS,
  MARKET,

  randomOf,
  segments,
} = simulated;
const { survey, surveyFiles, surveySpec, trueImportances, trueShares, trueWorth } = simulated;

const [part, given, length] = process.argv.slice(2);
const DEFAULTS = length === 'defaults';
const seeds = (count: number) => Array.from({ length: Number(given ?? count) }, (_, i) => 101 + i);
const percent = (values: (number | boolean)[]) => `${(100 * mean(values.map(Number))).toFixed(1)}%`;
const holds = ({ lower, upper }, truth: number) => lower <= truth + 1e-9 && truth - 1e-9 <= upper;
/** One short chain: the default's four give the same posterior with less Monte Carlo error. */
const SAMPLED = 'chains = 1; draws = 250';

const RIVALS = 'products "market.csv" { product = name }\n';

/** Six products at random, so that no one market decides the result. */
function marketOf(seed: number) {
  const dice = randomOf(1000 + seed);
  return Object.fromEntries([1, 2, 3, 4, 5, 6].map((i) => [`P${i}`, drawCard(dice)]));
}

class Tally {
  private readonly lists = new Map<string, (number | boolean)[]>();

  add(name: string, ...values: (number | boolean)[]) {
    this.lists.set(name, [...(this.lists.get(name) ?? []), ...values]);
  }

  /** Intervals and errors of a survey's main tables, against these people. */
  score({ table }, people, market) {
    const truths = trueShares(people, Object.values(market));
    for (const row of table('simulator')) {
      const truth = truths.at(Object.keys(market).indexOf(row.product));
      this.add('shares covered', holds(row, truth));
      this.add('share error', Math.abs(row.estimate - truth));
    }
    for (const { attribute, level, overFirstLower: lower, overFirstUpper: upper } of table('partWorths')) {
      const l = LEVELS[attribute].map(String).indexOf(level);
      if (l === 1 || (l > 1 && attribute !== 'price'))
        this.add('part-worths covered', holds({ lower, upper }, trueWorth(people, ATTRIBUTES.indexOf(attribute), l)));
    }
    const gaps = LEVELS.price.map((price) => price - mean(LEVELS.price));
    const slope = mean(gaps.map((gap, l) => gap * trueWorth(people, 5, l))) / mean(gaps.map((gap) => gap * gap));
    for (const row of table('willingnessToPay'))
      this.add(
        'willingness covered',
        holds(
          row,
          -trueWorth(people, ATTRIBUTES.indexOf(row.attribute), LEVELS[row.attribute].indexOf(row.level)) / slope,
        ),
      );
    const importances = trueImportances(people);
    for (const row of table('importances')) {
      const truth = importances[ATTRIBUTES.indexOf(row.attribute)];
      this.add('importances covered', holds(row, truth));
      if (row.attribute === 'price') this.add('price’s importance, less the truth', row.estimate - truth);
      this.add('importance error', Math.abs(row.estimate - truth));
      if (row.attribute === 'colour') this.add('idle attribute’s importance', row.estimate);
      if (row.attribute === 'colour') this.add('idle attribute called clear', row.clear);
    }
  }

  print(title: string) {
    console.log(title);
    for (const [name, values] of this.lists) console.log(`  ${name}: ${percent(values)} (${values.length})`);
  }
}

async function classesOf(title: string, population: simulated.Population, count: number, method = 'method = "ml"') {
  const [tally, people] = [new Tally(), everyone(population)];
  const planted = population.sizes.length;
  for (const seed of seeds(count)) {
    const [one, market] = [survey({ seed: seed + 1000 * planted, population }), marketOf(seed)];
    const run = await fit(
      surveySpec({ estimate: `${method}; classes = 1..5`, rest: RIVALS }),
      surveyFiles(one, market),
    );
    const [classes, counts] = [run.table('classes'), run.table('classCounts')];
    const chosen = counts.find((row) => row.chosen);
    tally.add('count found', classes.length === planted);
    tally.add('count found by BIC alone', counts.reduce((a, b) => (b.bic < a.bic ? b : a)).classes === planted);
    tally.add('spread seen', chosen.criterion < chosen.bic);
    const said = run.decisions?.find(({ subject }) => subject === 'Segments')?.verdict;
    tally.add('segments claimed', classes.length > 1 && said !== 'unclear');
    tally.score(run, people, market);
    if (classes.length !== planted || planted === 1) continue;
    const homes = run.table('memberships');
    const gaps = classes.map((row) => {
      const types = one.people.filter((_, h) => homes[h].class === row.class).map(({ type }) => type);
      const votes = population.sizes.map((_, type) => types.filter((own) => own === type).length);
      const type = votes.indexOf(Math.max(...votes));
      tally.add('sizes covered', holds(row, population.sizes[type]));
      return [population.sizes[type], mean(one.people.map((own) => Number(own.type === type)))].map((size) =>
        Math.abs(row.estimate - size),
      );
    });
    tally.add('size error', ...gaps.map(([gap]) => gap));
    tally.add('a size within 4 points of the population’s', ...gaps.map(([gap]) => gap <= 0.04));
    tally.add('a size within 4 points of the sample’s', ...gaps.map(([, gap]) => gap <= 0.04));
  }
  tally.print(title);
}

async function sharesOf(title: string, population: simulated.Population) {
  const [tally, people] = [new Tally(), everyone(population)];
  for (const seed of seeds(20)) {
    const market = marketOf(seed);
    const run = await fit(
      surveySpec({ estimate: DEFAULTS ? '' : SAMPLED, rest: RIVALS }),
      surveyFiles(survey({ seed, population }), market),
    );
    tally.score(run, people, market);
    tally.add('segments allowed for', 'tasteSegments' in run.summary);
    if (DEFAULTS) tally.add('converged', run.summary.converged === true);
    tally.add('called random', Number(run.summary.randomResponders) / 500);
    tally.add(
      'terms added',
      run.warnings.some(({ code }) => code === 'added-terms'),
    );
    if (seed % 2 === 0 || seed === seeds(20).at(-1)) tally.print(`${title}, after ${seed - 100} surveys`);
  }
}

const PARTS: Record<string, () => Promise<void>> = {
  async classes() {
    for (const sizes of [
      [0.65, 0.35],
      [0.5, 0.3, 0.2],
      [0.4, 0.25, 0.2, 0.15],
    ])
      await classesOf(`${sizes.length} classes`, segments(sizes), 15);
  },

  async spread() {
    for (const method of [SAMPLED, 'method = "ml"']) {
      await classesOf(
        `3 classes, with a spread of 0.3 within each; ${method}`,
        segments([0.5, 0.3, 0.2], 0.3, 1.3),
        12,
        method,
      );
      await classesOf(`No classes, and a spread of 0.6; ${method}`, continuous(), 8, method);
    }
  },

  normal: () => sharesOf('Normal tastes', continuous()),

  segments: () => sharesOf('Three segments', segments([0.5, 0.3, 0.2], 0, 1.3)),

  blurred: () => sharesOf('Three segments, with a spread of 0.3 within each', segments([0.5, 0.3, 0.2], 0.3, 1.3)),

  /** Each respondent shuns the prices above a budget of their own. */
  budgets() {
    const base = continuous();
    const [{ worths, none }] = base.types;
    const types = [120, 160, 200, 240].map((budget) => ({
      none,
      worths: worths.with(
        5,
        LEVELS.price.map((price, l) => worths[5][l] / 2 - 2.5 * Number(price > budget)),
      ),
    }));
    return sharesOf('Budgets', { ...base, types, sizes: [0.15, 0.5, 0.15, 0.2] });
  },

  async guessers() {
    for (const [title, estimate] of [
      ['Respondents’ own tastes', SAMPLED],
      ['Classes', 'classes = 3..4; method = "ml"'],
    ]) {
      const tally = new Tally();
      for (const seed of seeds(10)) {
        const population = segments([0.5, 0.3, 0.2], estimate === SAMPLED ? 0.4 : 0, 1.8);
        const { table, summary } = await fit(
          surveySpec({ estimate }),
          surveyFiles(survey({ seed, population, guessers: 50 })),
        );
        const found = table('randomResponders').map(({ respondent }) => Number(respondent) <= 50);
        tally.add('guessers found', found.filter(Boolean).length / 50);
        tally.add('others called random', found.filter((one) => !one).length / 450);
        tally.add('estimated share, for 10%', Number(summary.randomShare));
      }
      tally.print(title);
    }
  },

  async weights() {
    const [tally, population] = [new Tally(), segments([0.5, 0.3, 0.2], 0.3, 1.3)];
    const people = everyone({ ...population, sizes: [0.25, 0.45, 0.3] });
    for (const seed of seeds(10)) {
      const [one, market] = [survey({ seed, population }), marketOf(seed)];
      const answers = csv(answerRows(one).map((row, h) => ({ ...row, weight: [500, 1500, 1500][one.people[h].type] })));
      const spec = surveySpec({
        data: 'weight = weight',
        estimate: SAMPLED,
        rest: RIVALS,
      });
      tally.score(await fit(spec, { ...surveyFiles(one, market), 'answers.csv': answers }), people, market);
    }
    tally.print('Weighted respondents');
  },

  /** Small surveys of people to whom most levels are alike, where the winner's curse is worst. */
  async best() {
    const tally = new Tally();
    const base = segments([1]);
    const flat = {
      none: 0.6,
      worths: [[0, 0, 0, 0], [0, 0.1, 0.1], [0, 0.1, 0.1], [0, 0.1], [0, 0], base.types[0].worths[5]],
    };
    for (const [title, population, goal] of [
      ['Near ties', { ...base, types: [flat] }, 'share'],
      ['Clear tastes', segments([0.6, 0.4], 0, 1.3), 'profit'],
    ] as const) {
      const people = everyone(population);
      const valueOf = (card: number[]) => {
        const margin = LEVELS.price[card[5]] - card.reduce((cost, level, a) => cost + COSTS[a][level], 0);
        return (goal === 'share' ? 1 : 1000 * margin) * trueShares(people, [card, ...Object.values(MARKET)])[0];
      };
      const cards = ATTRIBUTES.reduce(
        (all, name) => all.flatMap((card) => LEVELS[name].map((_, l) => [...card, l])),
        [[]],
      );
      const most = Math.max(...cards.map(valueOf));
      for (const seed of seeds(40)) {
        const estimate = `method = "ml"; classes = ${population.sizes.length}`;
        const spec = surveySpec({
          estimate,
          rest: `${RIVALS}optimise { goal = "${goal}" }`,
        });
        const { table, summary } = await fit(spec, surveyFiles(survey({ seed, population, respondents: 150 })));
        const truth = valueOf(
          table('bestProducts').map(({ attribute, level }) => LEVELS[attribute].map(String).indexOf(level)),
        );
        const [line] = table('bestLines');
        tally.add(`${title}: gain covered`, holds(line, truth));
        tally.add(`${title}: promise over truth`, line.estimate / truth - 1);
        tally.add(`${title}: the same with no allowance`, (line.estimate + Number(summary.optimism)) / truth - 1);
        tally.add(`${title}: truth over the best possible`, truth / most);
      }
    }
    tally.print('The best product');
  },
};

void (async () => {
  for (const [name, study] of Object.entries(PARTS)) if (!part || part === name) await study();
})();
