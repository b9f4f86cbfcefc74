// What the prior alone says that the launch did, to set behind the posterior.
import { Random } from '../../../../numerics/random';
import { drawQuantiles, dynamicsOf } from '../../model/dynamics';
import type { MarketModel, ProductEquation } from '../../model/equation';
import { EquationFilter } from '../../model/likelihood';
import type { LaunchMarket } from '../../model/market';
import { toUnits } from '../../model/scale';
import { ceilingOf } from '../counterfactual';

const DRAWS = 1000;

function priorChange(
  market: LaunchMarket,
  model: MarketModel,
  equation: ProductEquation,
  random: Random,
): Float64Array {
  const { launch, window, skipped } = market;
  const { columns, values, scale } = equation;
  const product = market.products[equation.product];
  const ceiling = ceilingOf(market, product);
  const filter = new EquationFilter(equation);
  const toBase = filter.inputAt('base');
  const effect = new Float64Array(values.length);
  const periods = Array.from({ length: window }, (_, k) => launch + k);
  const reported = periods.slice(skipped);
  const seen = reported.filter((t) => !Number.isNaN(values[t]));
  const onSale = reported.filter((t) => product.onSale[t]).length / reported.length;
  // The launch's instruments are centred, so their effects add next to nothing over a window.
  const chosen = columns.map(({ ofLaunch, shrunk }) => ofLaunch === true && !shrunk);
  const places = [...columns.keys()].filter((k) => chosen[k]);
  const coefficients = new Float64Array(columns.length);
  return new Float64Array(DRAWS).map(() => {
    const dynamics = dynamicsOf(drawQuantiles(random), equation, model);
    for (const k of places) coefficients[k] = columns[k].sd * random.normal();
    filter.setInputs(coefficients, (_, k) => chosen[k]);
    for (const t of periods) toBase[t] += (Math.sqrt(dynamics.effectDrift) * random.normal()) / dynamics.impact;
    filter.path(dynamics, effect);
    let change = 0;
    for (const t of seen) change += product.sales[t] - Math.min(ceiling, toUnits(scale, values[t] - effect[t]));
    return (onSale * change) / seen.length;
  });
}

/** By product: draws of its change a period over the window, given what it sold. None where that would say nothing. */
export function priorChanges(market: LaunchMarket, model: MarketModel): (Float64Array | undefined)[] {
  // Only pictures and a check use these, so they need not follow the run's seed.
  const random = new Random(1, 'prior');
  return market.products.map(({ replaced }, j) => {
    const equation = model.equations.find(({ product }) => product === j);
    const draws = equation?.measured && !replaced ? priorChange(market, model, equation, random) : undefined;
    return draws?.every(Number.isFinite) ? draws : undefined;
  });
}
