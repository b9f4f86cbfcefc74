// Builds the regressors and instruments, and refuses those that cannot identify the model.
import { error, type Problem, refuse, warning } from '../../../common/problem';
import { counted, quoted } from '../../../common/words';
import { type Regressor, usableTerms } from '../../../language/usable-terms';
import { crossed, type Factor, fitEffects, meansBy } from '../../../numerics/fixed-effects';
import { LeastSquares } from '../../../numerics/least-squares';
import { standardDeviation } from '../../../numerics/statistics';
import type { PrepareContext } from '../../../fitting/kind';
import { type AbsorbedColumn, concatenated, isConstantWithin, type IvDesign } from '../model/design';
import { logWithinNest } from '../model/model';
import { buildInstruments, familiesOf, nestingInstrument } from './build-instruments';
import { isConstant, isSame, type RandomTastes, refuseMovingWithPrice } from './read-tastes';
import { type DemandRows, factorOf } from './rows';
import type { DemandSettings } from './schema';

/** `values` has the fixed effects taken out, unless the column never changes. `gone` if nothing is left. */
type Absorbed = Regressor & { readonly column: AbsorbedColumn; readonly gone: boolean };

export function designOf(
  settings: DemandSettings,
  rows: DemandRows,
  tastes: RandomTastes,
  demographics: () => (Float64Array | undefined)[],
  context: PrepareContext,
): IvDesign {
  const { data, utility, estimate } = settings;
  const { price } = data.values;
  const report = (problem: Problem): void => context.report(problem);
  const factors = rows.frame.expand(utility.values.absorb).map((term) => rows.factor(term));
  const columnOf = (name: string, values: Float64Array): AbsorbedColumn => ({
    name,
    values,
    within: fitEffects(factors, values).residuals,
  });
  function absorbed({ term, values }: Regressor): Absorbed {
    const column = columnOf(term.name, values);
    const flat = values.every((value) => value === values[0]);
    const gone = !flat && standardDeviation(column.within) < 1e-6 * standardDeviation(values);
    return { term, values: flat ? values : column.within, column, gone };
  }

  const listed = rows.frame.dummies(utility.values.terms).filter((term) => !isConstant(term) && !isSame(term, price));
  for (const term of listed) refuseMovingWithPrice(term, price);
  const all = rows.frame.readEach(listed, (term) => absorbed({ term, values: rows.numbers(term) }));
  const unlisted = tastes.characteristics
    .filter(({ term }) => !isConstant(term) && ![price, ...listed].some((other) => isSame(term, other)))
    .map(absorbed);
  const priced = absorbed({ term: price, values: rows.prices });
  if (priced.gone) {
    const message = `${quoted(price.label)} never changes once the effects in absorb are taken out, so its effect cannot be found. Absorb less, or add markets or periods with other prices.`;
    refuse('absorbed-price', message, { span: utility.spanOf('absorb') });
  }
  const terms = usableTerms(
    all.filter(({ gone }) => !gone),
    { role: 'term', intercept: true, remedy: 'drop', report },
  );
  const strict = { intercept: true, remedy: 'refuse', report: stop } as const;
  usableTerms([...terms, priced], { role: 'price', ...strict });
  for (const { term } of unlisted.filter(({ gone }) => !gone)) {
    const message = `Tastes for ${quoted(term.label)} differ between consumers, but average zero, as it is not in terms. Add it there, unless that is meant.`;
    report(warning('no-mean-taste', message, { span: term.span }));
  }

  const ones = rows.prices.map(() => 1);
  const intercept = factors.length === 0 ? [columnOf('intercept', ones)] : [];
  const exogenous = [...intercept, ...terms.map(({ column }) => column)];
  const endogenous = [priced.column];
  const { nest = tastes.parameters.length === 0 } = utility.values;
  const logShares = nest && columnOf('nesting', concatenated(rows.markets.map(logWithinNest)));
  const sharesVary =
    logShares &&
    standardDeviation(logShares.within) > 1e-9 &&
    new LeastSquares([...exogenous, ...endogenous, logShares].map((one) => one.within)).dependent.length === 0;
  if (typeof nest === 'object' && !sharesVary) {
    const message =
      'Shares within the nests never change, so nesting cannot be found. Use nests that hold several products.';
    refuse('constant-column', message, { span: utility.spanOf('nest') });
  }
  if (logShares && sharesVary) endogenous.push(logShares);
  const byDefault = nest === true && sharesVary;

  const given = rows.frame
    .dummies(data.values.instruments ?? [])
    .filter((term) => !listed.some((other) => isSame(term, other)))
    .map((term) => absorbed({ term, values: rows.numbers(term) }));
  const levels = factors.reduce((sum, { count }) => sum + count - 1, Math.min(factors.length, 1));
  function needRows(columns: number): void {
    if (rows.count >= levels + columns + 5) return;
    const message = `${counted(rows.count, 'row')} cannot support ${counted(levels, 'fixed effect')} and ${columns} terms and instruments. Add markets or periods, or use fewer of those.`;
    refuse('too-few-rows', message, { span: data.span });
  }
  needRows(exogenous.length + given.length);
  for (const { term } of given.filter(({ gone }) => gone)) {
    const message = `The instrument ${quoted(term.label)} never changes once the effects in absorb are taken out. Remove it.`;
    report(error('collinear-columns', message, { span: term.span }));
  }
  const candidates = [...terms, ...given.filter(({ gone }) => !gone)];
  const usable = usableTerms(candidates, { role: 'instrument', ...strict, report });
  const known = [...intercept, ...usable.map(({ column }) => column)].map(({ within }) => within);
  const families = familiesOf(settings, rows, tastes);
  const characteristics = [...all, ...unlisted].map(({ column }) => column.values);
  const inputs = {
    settings,
    rows,
    tastes,
    factors,
    families,
    known,
    characteristics,
    demographics,
    price: priced.column,
  };
  const basis = buildInstruments(inputs);
  needRows(basis.length);

  const [found, needed] = [
    basis.length - exogenous.length,
    (byDefault ? 1 : endogenous.length) + tastes.parameters.length,
  ];
  if (found < needed && usable.length === terms.length + given.length) {
    const sources = ['Name columns that move prices but not demand, such as input costs, in instruments'];
    if (!data.values.period) sources.push('give a period, so that prices in other markets can serve');
    if (!families.includes('differentiation')) sources.push('add buildInstruments = "differentiation" to estimate');
    if (needed > 1) sources.push('simplify utility');
    const message = `The model needs at least ${counted(needed, 'instrument')}, one for the price and each nesting or taste parameter, and has ${found}. ${sources.join('; or ')}.`;
    refuse('too-few-instruments', message, { span: data.spanOf('instruments') });
  }

  const forNesting = byDefault ? nestingInstrument(inputs, basis, endogenous[1]) : undefined;
  if (forNesting) basis.push(forNesting);

  const { cluster: clustering = true } = estimate.values;
  const cluster = typeof clustering === 'object' ? rows.factor(clustering) : undefined;
  if (cluster && cluster.count <= (estimate.values.steps === 2 ? basis.length : 2)) {
    const message = `${counted(cluster.count, 'cluster')} cannot show the precision of ${basis.length} terms and instruments. Use smaller clusters${cluster.count > 2 ? ', or steps = 1' : ''}.`;
    refuse('too-few-clusters', message, { span: estimate.spanOf('cluster') });
  }
  const fixed = fixedCharacteristics(rows.product, all, unlisted, report);
  const [regressors, groupings] = [[...endogenous, ...exogenous], groupingsOf(settings, rows)];
  return {
    ...{ factors, regressors, endogenous: endogenous.length, basis, families, fixed, cluster, groupings },
    sharesShocks: clustering === true,
    defaultNest: byDefault ? { instrumented: forNesting !== undefined } : undefined,
  };
}

function groupingsOf({ data }: DemandSettings, rows: DemandRows): IvDesign['groupings'] {
  const { market, product, period } = data.values;
  const place = factorOf(rows.place);
  const alone = [
    { name: product.name, factor: rows.product, paired: false },
    { name: market.name, factor: place, paired: false },
  ];
  if (!period) return alone;
  return [
    { name: `${product.name} * ${period.name}`, factor: crossed(rows.product, rows.time), paired: true },
    { name: `${product.name} * ${market.name}`, factor: crossed(rows.product, place), paired: true },
    { name: `${market.name} * ${period.name}`, factor: rows.market, paired: true },
    ...alone,
    { name: period.name, factor: rows.time, paired: false },
  ];
}

function stop(problem: Problem): never {
  return refuse(problem.code, problem.message.replace('Remove it.', 'Check the column, and terms.'), problem);
}

function fixedCharacteristics(
  product: Factor,
  listed: readonly Absorbed[],
  unlisted: readonly Absorbed[],
  report: (problem: Problem) => void,
): IvDesign['fixed'] {
  const kept: IvDesign['fixed'][number][] = [];
  const ones = new Float64Array(product.count).fill(1);
  for (const one of [...listed, ...unlisted].filter(({ gone }) => gone)) {
    const values = meansBy(product, one.column.values);
    const columns = [ones, ...kept.map((other) => other.values), values];
    const usable =
      isConstantWithin(product, one.column.values) &&
      columns.length < product.count &&
      new LeastSquares(columns).dependent.length === 0;
    if (usable) kept.push({ name: one.term.name, values, listed: listed.includes(one) });
    else if (listed.includes(one)) {
      const message = `The term ${quoted(one.term.label)} cannot be told from the effects in absorb, so it is left out.`;
      report(warning('collinear-columns', message, { span: one.term.span }));
    }
  }
  return kept;
}
