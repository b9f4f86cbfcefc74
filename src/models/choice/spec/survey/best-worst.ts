// A best-worst task is two choices: the best of all, and then the worst of the rest, with every utility reversed.
import { refuse, warning } from '../../../../common/problem';
import { counted } from '../../../../common/words';
import type { PrepareContext } from '../../../../fitting/kind';
import type { Grouped } from '../grouped';
import { rowsOf } from '../read-codes';
import { readCounts } from '../read-counts';
import type { ChoiceSettings } from '../schema';

function refuseOthers({ data, utility, nest, stock, scenario }: ChoiceSettings): void {
  const other = [
    utility.values.outside !== false && { name: 'outside', span: utility.spanOf('outside') },
    utility.values.spillover.length > 0 && { name: 'spillover', span: utility.spanOf('spillover') },
    data.values.nest && { name: 'nest', span: data.spanOf('nest') },
    data.values.counts === true && { name: 'counts', span: data.spanOf('counts') },
    ...[...nest, ...stock, ...scenario],
  ].find(Boolean);
  if (other) refuse('unused-setting', `Best-worst tasks have no ${other.name}. Remove it.`, { span: other.span });
}

/** For each of the frame's rows, 1 if it was the worst. A task whose worst is also its best has none. */
export function readWorst(
  grouped: Grouped,
  best: Float64Array,
  settings: ChoiceSettings,
  context: PrepareContext,
): Float64Array | undefined {
  const { data } = settings;
  const { worst } = data.values;
  if (!worst) return undefined;
  refuseOthers(settings);
  const spanOf: typeof data.spanOf = (key) => data.spanOf(key === 'chosen' ? 'worst' : key);
  const asChosen = { ...data, spanOf, values: { ...data.values, chosen: worst } };
  const marks = readCounts(grouped, undefined, { ...settings, data: asChosen }, context);
  const tasks = rowsOf(grouped);
  const both = tasks.flatMap((rows) => rows.find((row) => best[row] > 0 && marks[row] > 0) ?? []);
  if (both.length === 0) return marks;
  const found = `The best is also the worst in ${counted(both.length, 'task')}, such as ${grouped.describe(both[0])}`;
  const where = { span: worst.span, place: grouped.frame.placeOf(both[0]) };
  if (both.length > tasks.length / 10) refuse('several-choices', `${found}. Check chosen and worst.`, where);
  context.report(warning('several-choices', `${found}. Only their best is used.`, where));
  for (const row of both) marks[row] = 0;
  return marks;
}
