import { counted } from '../../../common/words';
import { formatPercent } from '../../../report/format';
import { labelOf, type Naming, UNNAMED } from '../../../report/naming';
import { merged, type Part, verdict } from '../../../report/parts';
import { tableOf } from '../../../report/table';
import { type Carryover, missingOf, rangeOf, startsCold } from '../estimate/carryover';

function checksOf(carryover: Carryover, naming: Naming): Part[] {
  const { stock, best, logLikelihoods } = carryover;
  const name = labelOf(naming, stock.name);
  const { lower, upper } = rangeOf(carryover);
  const parts: Part[] = [];
  if (logLikelihoods.length > 0) {
    const text = `It is ${best} a ${stock.unit}${lower === upper ? '' : `, and values from ${lower} to ${upper} fit about as well`}. The other intervals allow for its doubt.`;
    const edge = upper === stock.grid.at(-1) || (lower === stock.grid[0] && lower !== 0);
    parts.push(
      edge
        ? verdict('carryover-open', {
            verdict: 'caution',
            title: `The carry-over of ${name} may lie beyond its grid`,
            text: `${text} Widen carryover, or set it from what you know.`,
            weight: 2,
          })
        : { checks: [{ verdict: 'good', title: `The carry-over of ${name} was found`, text }] },
    );
  }
  if (startsCold(carryover)) {
    const needed = Math.ceil(Math.log(0.1) / Math.log(best));
    const message = `At the first occasion, about ${formatPercent(missingOf(carryover))} of the stock of ${name} may date from before the first exposure on file, so the fit estimates that part. To leave out the first ${counted(needed, stock.unit)} instead, set warmUp = ${needed}.`;
    parts.push({ warnings: [{ code: 'cold-stock', message }] });
  }
  return parts;
}

export function reportStocks(carryovers: readonly Carryover[], naming = UNNAMED): Part {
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
    ...carryovers.flatMap((carryover) => checksOf(carryover, naming)),
    {
      tables,
      sections: [{ title: 'Fit', items: [{ type: 'table', table: 'stocks' }, ...(tried.length > 0 ? [curve] : [])] }],
    },
  ]);
}
