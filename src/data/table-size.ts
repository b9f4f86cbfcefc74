import { LIMITS } from '../common/limits';
import { refuse, type Whereabouts } from '../common/problem';
import { counted, quoted } from '../common/words';

/** Refuses a table that has grown past a limit. */
export function checkSize(file: string, rows: number, columns: number, where?: Whereabouts): void {
  const limit =
    (columns > LIMITS.columns && counted(LIMITS.columns, 'column')) ||
    (rows > LIMITS.rows && counted(LIMITS.rows, 'row')) ||
    (rows * columns > LIMITS.cells && counted(LIMITS.cells, 'cell'));
  if (!limit) return;
  refuse('too-large', `${quoted(file)} is past the limit of ${limit}. Remove what the model does not use.`, where);
}
