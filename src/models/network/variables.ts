// Reads sales, price and promotions, and says which of their values cannot be used.
import { refuse, warning } from '../../common/problem';
import { counted, quoted } from '../../common/words';
import type { Frame } from '../../language/frame';
import type { Term } from '../../language/value-types';
import type { PrepareContext } from '../kind';
import type { Variable } from './panel';
import type { Settings } from './schema';

/** With more of a column at or below zero than this, it is not an amount with a few empty shelves. */
const MOST_UNLOGGABLE = 0.25;

export interface Measured {
  readonly variable: Variable;
  /** For each row of the frame. */
  readonly values: Float64Array;
}

/** Sales come first. */
export function readVariables(frame: Frame, { data, estimate }: Settings, context: PrepareContext): Measured[] {
  const { sales, price } = data.values;
  const promotions = frame.expand(data.values.promotion ?? []);
  const differenced = estimate.values.transform === 'auto';
  const names = new Set<string>();
  const read = (term: Term, role: Variable['role'], name: string = role): Measured => {
    if (names.has(name)) {
      const message = `Two variables would be called ${quoted(name)}. List each promotion once, and rename a column that is called sales or price.`;
      refuse('duplicate-variable', message, { span: term.span });
    }
    names.add(name);
    const variable = { name, role, differenced, logged: differenced && role !== 'promotion' };
    const values = frame.numbers(term, { amount: role === 'sales' });
    checkValues(frame, term, { variable, values }, context);
    return { variable, values };
  };
  return [
    read(sales, 'sales'),
    ...(price ? [read(price, 'price')] : []),
    ...promotions.map((term) => read(term, 'promotion', promotions.length > 1 ? term.label : undefined)),
  ];
}

function checkValues(frame: Frame, term: Term, { variable, values }: Measured, context: PrepareContext): void {
  const flag = (code: string, test: (value: number) => boolean, state: string, advice: string): void => {
    const row = values.findIndex(test);
    if (row < 0) return;
    const { length } = values.filter(test);
    const found = `${quoted(term.label)} is ${state} in ${counted(length, 'row')}`;
    const where = { span: term.span, place: frame.placeOf(row) };
    if (code === 'not-positive' && length > MOST_UNLOGGABLE * values.length) {
      const remedy =
        'If the data are already changes or logs, set transform = "none" in estimate. Otherwise combine them into longer periods or wider categories.';
      refuse(code, `${found} of ${values.length}, and has no logarithm there. ${remedy}`, where);
    }
    context.report(warning(code, `${found}. ${advice}`, where));
  };
  const unit = `${frame.calendar.unit}s`;
  const skipped = `Those ${unit} are skipped in their stores, along with the ${unit} that would look back at them.`;
  const fill = variable.role === 'promotion' ? ` Write fill(${term.name}, 0) if a blank means none.` : '';
  flag('blank-value', Number.isNaN, 'blank', skipped + fill);
  if (variable.logged)
    flag('not-positive', (value) => value <= 0, 'zero or negative', `It has no logarithm there. ${skipped}`);
}
