import { counted } from '../../../common/words';
import { chiSquareQuantile } from '../../../numerics/distributions';
import { formatPercent } from '../../../report/format';
import { merged, type Part, verdict } from '../../../report/parts';
import { tableOf } from '../../../report/table';
import type { Carryover } from '../estimate/carryover';

/** How far the log likelihood falls at the ends of a 90% interval. */
const LIKELIHOOD_DROP = chiSquareQuantile(0.9, 1) / 2;

function rangeOf({ stock, logLikelihoods }: Carryover): { lower: number | null; upper: number | null } {
  const top = Math.max(...logLikelihoods.filter(Number.isFinite));
  const near = stock.grid.filter((_, i) => logLikelihoods[i] >= top - LIKELIHOOD_DROP);
  return { lower: near.at(0) ?? null, upper: near.at(-1) ?? null };
}

function checksOf(carryover: Carryover): Part[] {
  const { stock, best, logLikelihoods } = carryover;
  const { lower, upper } = rangeOf(carryover);
  const parts: Part[] = [];
  if (logLikelihoods.length > 0) {
    const text = `It is ${best} a ${stock.unit}${lower === upper ? '' : `, and values from ${lower} to ${upper} fit about as well`}. The other intervals take it as known.`;
    const edge = upper === stock.grid.at(-1) || (lower === stock.grid[0] && lower !== 0);
    parts.push(
      edge
        ? verdict('carryover-open', {
            verdict: 'caution',
            title: `The carry-over of ${stock.name} may lie beyond its grid`,
            text: `${text} Widen carryover, or set it from what you know.`,
          })
        : { checks: [{ verdict: 'good', title: `The carry-over of ${stock.name} was found`, text }] },
    );
  }
  const missing = best ** Math.max(0, stock.history + 1);
  if (missing > 0.25 && best < 1) {
    const needed = Math.ceil(Math.log(0.1) / Math.log(best));
    const text = `At the first occasion, about ${formatPercent(missing)} of it would date from before the first exposure on file. Unless there were none before, set warmUp = ${needed}, which leaves out the first ${counted(needed, stock.unit)}.`;
    parts.push(
      verdict('cold-stock', { verdict: 'caution', title: `The stock ${stock.name} starts from nothing`, text }),
    );
  }
  return parts;
}

export function reportStocks(carryovers: readonly Carryover[]): Part {
  if (carryovers.length === 0) return {};
  const tried = carryovers.flatMap(({ stock, logLikelihoods }) =>
    logLikelihoods.map((logLikelihood, i) => ({ stock: stock.name, carryover: stock.grid[i], logLikelihood })),
  );
  const tables = [
    tableOf(
      {
        name: 'stocks',
        title: 'Stocks',
        caption:
          tried.length > 0
            ? 'The bounds are the lowest and highest values of the grid within a 90% likelihood interval.'
            : 'As the spec gives them.',
      },
      {
        stock: 'Stock',
        unit: 'Per',
        carryover: ['Carry-over', 'number'],
        lower: ['Lowest', 'number'],
        upper: ['Highest', 'number'],
        halfLife: ['Half-life', 'number'],
      },
      carryovers.map((one) => ({
        stock: one.stock.name,
        unit: one.stock.unit,
        carryover: one.best,
        ...rangeOf(one),
        halfLife: one.best < 1 ? Math.log(2) / Math.log(1 / one.best) : null,
      })),
    ),
    tableOf(
      { name: 'carryoverSearch', title: 'The search for each carry-over' },
      { stock: 'Stock', carryover: ['Carry-over', 'number'], logLikelihood: ['Log likelihood', 'number'] },
      tried,
    ),
  ];
  const curve = {
    type: 'lines' as const,
    title: 'How well a logit fits at each carry-over',
    table: 'carryoverSearch',
    pickers: [{ column: 'stock', label: 'Stock' }],
    x: 'carryover',
    axis: 'Log likelihood',
    layers: [{ y: 'logLikelihood' }],
  };
  return merged([
    ...carryovers.flatMap(checksOf),
    {
      tables,
      sections: [{ title: 'Fit', items: [{ type: 'table', table: 'stocks' }, ...(tried.length > 0 ? [curve] : [])] }],
    },
  ]);
}
