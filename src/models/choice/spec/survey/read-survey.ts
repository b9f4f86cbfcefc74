// Whether the choices come from a survey of anonymous profiles, and if so, what it showed to whom.
import { attempt, error, refuse } from '../../../../common/problem';
import { listed, quoted, wordsIn } from '../../../../common/words';
import { writeExpr } from '../../../../language/write';
import { sum, thinned } from '../../../../numerics/statistics';
import type { PrepareContext } from '../../../../fitting/kind';
import { choicesByAlternative, occasionCount, type Occasions, range } from '../../model/occasions';
import type { Goal, ProductMarket } from '../../model/survey/products';
import { designRows, type Profile, type ProfileSpace, type Regressor } from '../../model/survey/profiles';
import type { Ingredients } from '../build-model';
import { MOST_AMOUNTS, readShown, type ShownAttribute, type ShownAttributes } from './attributes';
import { showAlike } from './places';
import { readGoal } from './read-goal';
import { readMarket } from './read-market';
import { asksForSurvey } from './screens';
import { isSurveySpec, withConstant } from './terms';
import { withRespondentWeights } from './weights';

export interface Survey {
  readonly market: ProductMarket;
  readonly goal?: Goal;
  /** The price attribute, also where it is in codes and the market has no price; or −1. */
  readonly price: number;
  /** Some of the profiles that were shown, over which a level's part-worth is averaged. */
  readonly shown: readonly Profile[];
  /** Each respondent's, with a mean of 1. */
  readonly weights?: Float64Array;
  /** Whether the tables about places on the screen are wanted too, as they are of any choice model. */
  readonly positional: boolean;
}

const SCREEN_WORDS = ['position', 'concept', 'profile', 'slot', 'card'];
const MOST_SHOWN = 600;
/** Two levels that would have met this often by chance, and never did, were kept apart. */
const EXPECTED_MEETINGS = 8;

/** Whether places that have intercepts look shuffled: they show the same few levels, and win about equally often. */
function lookShuffled(given: Ingredients): boolean {
  const { choices, read, settings } = given;
  if (wordsIn(settings.data.values.alternative?.label ?? '').some((word) => SCREEN_WORDS.includes(word))) return true;
  const { occasions, alternatives, outside } = choices;
  const wins = choicesByAlternative(occasions, alternatives.length).filter((_, one) => one !== outside);
  const few = read.values.every((values) => new Set(values).size <= MOST_AMOUNTS + 1);
  return few && showAlike(given) && read.values.length > 1 && Math.max(...wins) < 1.5 * Math.min(...wins);
}

/** A new product stands in no place, so it gets the mean of the places' intercepts. */
function regressorsOf({ settings, choices, read, base }: Ingredients, anonymous: boolean): Regressor[] {
  const { alternatives, outside } = choices;
  const { alternative } = settings.data.values;
  const places = alternatives.length - Number(outside >= 0);
  const intercepts = settings.utility.values.intercepts ? alternatives.filter((_, one) => one !== base) : [];
  return [
    ...read.attributes.map(({ term, level }) => ({
      formula: writeExpr(term.expr),
      ...(level !== undefined && { level }),
    })),
    ...intercepts.map((level) =>
      anonymous || !alternative ? { formula: `1 / ${places}` } : { formula: writeExpr(alternative.expr), level },
    ),
  ];
}

function variesWithinTasks({ starts }: Occasions, { values }: ShownAttribute): boolean {
  for (let t = 0; t + 1 < starts.length; t++) {
    const own = values.subarray(starts[t], starts[t + 1]).filter((value) => !Number.isNaN(value));
    // With one product and the none option, no attribute can.
    if (own.length === 1 || own.some((value) => value !== own[0])) return true;
  }
  return false;
}

function untestedPairs({ starts }: Occasions, attributes: readonly ShownAttribute[]): number[][] {
  // A task that many respondents saw is one piece of the design.
  const tasks = new Map<number, number>();
  for (let t = 0; t + 1 < starts.length; t++) {
    let key = 0;
    for (let row = starts[t]; row < starts[t + 1]; row++)
      for (const { values } of attributes) key = (Math.imul(key, 16_777_619) + 1024 * (values[row] || 0) + 1) | 0;
    tasks.set(key, t);
  }
  const rows = [...tasks.values()]
    .flatMap((t) => range(starts[t], starts[t + 1]))
    .filter((row) => !Number.isNaN(attributes[0].values[row]));
  const places = attributes.map(({ values, levels }) =>
    rows.map((row) => levels.findIndex(({ value }) => value === values[row])),
  );
  return attributes.flatMap((one, a) =>
    attributes.flatMap((other, b) => {
      if (b <= a || !one.complete || !other.complete) return [];
      const met = one.levels.map(() => other.levels.map(() => 0));
      rows.forEach((_, i) => met[places[a][i]][places[b][i]]++);
      return met.flatMap((counts, first) =>
        counts.flatMap((count, second) => {
          const expected = (sum(counts) * sum(met.map((own) => own[second]))) / rows.length;
          return count === 0 && expected >= EXPECTED_MEETINGS ? [[a, first, b, second]] : [];
        }),
      );
    }),
  );
}

/** What keeps a product's levels from deciding its utility alone. */
function obstacleIn(
  given: Ingredients,
  { attributes }: ShownAttributes,
  space: ProfileSpace,
  rows: readonly number[],
): string | undefined {
  const { choices, read } = given;
  const fixed = attributes.filter((attribute) => !variesWithinTasks(choices.occasions, attribute));
  if (fixed.length > 0)
    return `${listed(fixed.map(({ name }) => quoted(name)))} is the same for all the profiles of a task, so a product has no level of it. List it under demographics, or remove it.`;
  const profiles = rows.map((row) => attributes.map(({ values }) => values[row]));
  const design = attempt([], () => designRows(space, profiles));
  const odd = read.attributes.find((_, k) =>
    rows.some((row, i) => {
      const value = read.values[k][row] * (choices.signs?.[row] ?? 1);
      return !design || !(Math.abs(design[i][k] - value) <= 1e-9 * (1 + Math.abs(value)));
    }),
  );
  return (
    odd &&
    `${quoted(odd.label)} cannot be worked out from a product’s levels. Make it a column of the file, or remove it.`
  );
}

/** Answers that count from 0 while the design counts from 1 leave the last place unchosen. */
function checkPlaces({ choices, settings }: Ingredients, context: PrepareContext): void {
  const { occasions, alternatives, outside } = choices;
  const wins = choicesByAlternative(occasions, alternatives.length);
  const shown = choicesByAlternative({ ...occasions, counts: occasions.counts.map(() => 1) }, alternatives.length);
  const never = alternatives.find(
    (_, one) => one !== outside && wins[one] === 0 && shown[one] === occasionCount(occasions),
  );
  if (never === undefined || occasionCount(occasions) < 30 * alternatives.length) return;
  const message = `Nobody chooses ${quoted(never)}, though it is in every task. If the answers count from 0, or none has a number among them, number the profiles as the answers do.`;
  context.report(error('never-chosen', message, { span: settings.data.spanOf('chosen') }));
}

/** Nothing for other choices. A survey may change what the model is built from. `unnamed` says that intercepts belong to mere places. */
export function readSurvey(
  given: Ingredients,
  context: PrepareContext,
  unnamed: boolean,
): { ingredients: Ingredients; survey: Survey } | undefined {
  const { settings, choices } = given;
  const { data, utility } = settings;
  const asked = asksForSurvey(settings);
  const decline = (why: string, span = utility.spanOf('terms')): undefined =>
    asked ? refuse('not-a-survey', why, { span }) : undefined;
  const market = settings.products ?? settings.product.at(0) ?? settings.optimise;
  if (data.values.survey === false && (market ?? data.values.worst))
    refuse('not-a-survey', 'Products and best-worst tasks need a survey. Remove survey = false.', {
      span: data.spanOf('survey'),
    });
  const anonymous = choices.places && (unnamed || lookShuffled(given));
  if (data.values.survey === false || !(asked || anonymous)) return undefined;
  if (
    settings.nest.length + settings.stock.length + utility.values.spillover.length > 0 ||
    data.values.nest ||
    settings.estimate.values.compare
  )
    return decline(
      'Named products are simulated with a logit that has no nests, spillovers or stocks, and no compare. Remove those, or ask with scenario blocks.',
      market?.span,
    );

  const labelled = utility.values.intercepts && !anonymous ? data.values.alternative : undefined;
  const shown = readShown(given, labelled);
  if (shown.attributes.length === 0) return decline('A survey needs attributes. Add terms = […].');
  if (anonymous) checkPlaces(given, context);
  const whole = withConstant(given);
  const space: ProfileSpace = {
    attributes: shown.attributes.map(({ values: _, complete: __, ...attribute }) => attribute),
    regressors: regressorsOf(whole, anonymous),
    price: shown.coded ? -1 : shown.price,
    untested: [],
  };
  const inside = range(0, choices.rows.length).filter((row) => choices.occasions.alternatives[row] !== choices.outside);
  // An odd count, since every nth row might always be in the same place.
  const rows = thinned(inside, MOST_SHOWN + 1);
  const obstacle = obstacleIn(whole, shown, space, rows);
  if (obstacle) return decline(obstacle);

  const { ingredients, weights } = withRespondentWeights(whole);
  const untested = untestedPairs(choices.occasions, shown.attributes);
  const products = readMarket({ ...space, untested }, choices.outside >= 0, settings, context);
  const survey = {
    market: products,
    goal: readGoal(products, shown, settings, context),
    price: shown.price,
    shown: rows.map((row) => shown.attributes.map(({ values }) => values[row])),
    weights,
    positional: !isSurveySpec(settings, choices),
  };
  return { ingredients, survey };
}
