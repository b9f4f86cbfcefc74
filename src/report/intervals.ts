// An estimate and its 90% interval, as the columns of a table and as a figure names them.
import type { ColumnFormat, Heading } from './table';

export function boundHeadings(format: ColumnFormat = 'number'): Record<'lower' | 'upper', Heading> {
  return { lower: ['Lower 90%', format], upper: ['Upper 90%', format] };
}

export function intervalHeadings(
  label = 'Estimate',
  format: ColumnFormat = 'number',
): Record<'estimate' | 'lower' | 'upper', Heading> {
  return { estimate: [label, format], ...boundHeadings(format) };
}

/** For a figure. */
export const BOUNDS = { lower: 'lower', upper: 'upper' } as const;
