// A kind that uses every part of the language and fits nothing: its result is the data as a model would see them.
import { dataBlock, joinBlock } from '../../src/language/data-block';
import { indexNamed } from '../../src/language/frame';
import { block, estimateBlock, optional, required, withDefault } from '../../src/language/schema';
import { usableTerms } from '../../src/language/usable-terms';
import * as types from '../../src/language/value-types';
import { defineKind } from '../../src/fitting/kind';
import { check, type Source } from './specs';

const schema = {
  data: dataBlock({
    help: 'The rows.',
    occurs: 'required',
    keys: {
      period: required(types.column, 'When.'),
      product: optional(types.column, 'What.'),
      sales: required(types.column, 'How much.'),
      price: optional(types.column, 'At what price.'),
      show: { ...withDefault(types.columns, '[]', 'Other numbers.'), aliases: ['also'] },
      controls: withDefault(types.columns, '[]', 'Regressors.'),
    },
  }),
  join: joinBlock,
  event: block({
    help: 'Something that happened.',
    occurs: 'many',
    label: { help: 'a name', example: 'Strike' },
    keys: {
      products: required(types.listOf(types.valueOf('product')), 'To what.'),
      period: optional(types.valueOf('period'), 'When.'),
    },
  }),
  estimate: estimateBlock({
    lags: withDefault(types.range({ integer: true, min: 1, max: 9 }), '1..3', 'How far back.'),
    method: withDefault(types.option('bayes', 'ml'), '"bayes"', 'How.'),
    trend: withDefault(types.flag, 'true', 'Whether.'),
  }),
};

export const echo = defineKind({
  name: 'echo',
  question: 'What is in the data?',
  schema,
  tasks: [],
  prepare({ data, event, estimate }, context) {
    const { period, product, sales, price, show, controls } = data.values;
    const frame = context.frame(data, { keys: [product], period });
    const products = product && frame.labels(product);
    const numbers = (term, options?) => [...frame.numbers(term, options)];
    const regressors = frame.expand(controls).map((term) => ({ term, values: frame.numbers(term) }));
    return {
      calendar: frame.calendar,
      periods: Array.from(frame.periods, (one) => frame.calendar.labelOf(one)),
      products: products && Array.from(products.codes, (code) => products.names[code]),
      sales: numbers(sales, { amount: true }),
      price: price && numbers(price, { sign: 'not-negative' }),
      shown: Object.fromEntries(frame.expand(show).map((term) => [term.name, numbers(term)])),
      controls: usableTerms(regressors, {
        role: 'control',
        intercept: true,
        remedy: 'drop',
        report: context.report,
      }).map(({ term }) => term.name),
      events: event.map(({ values }) => ({
        products: values.products.map((word) => indexNamed(products?.names ?? [], word, 'product')),
        period: values.period && frame.periodNamed(values.period),
      })),
      estimate: estimate.values,
    };
  },
  fit: () => Promise.reject(new Error('This kind is only checked.')),
  simulate: () => ({ spec: '', files: {}, truth: {} }),
});

export async function checkEcho(text: string, files: Source = {}) {
  const checked = await check(text, files, [echo]);
  return { ...checked, seen: checked.ready?.prepared as any };
}

/** Checks a file with `period = week` and the given settings. `sales` is the column of that name unless they say. */
export function look(content: string | Uint8Array, settings = '', more = '', files = {}) {
  const sales = /^sales =|[;\n] *sales =/.test(settings) ? '' : 'sales = sales';
  const text = `model echo\ndata "d.csv" {\nperiod = week\n${sales}\n${settings}\n}\n${more}`;
  return checkEcho(text, { 'd.csv': content, ...files });
}
