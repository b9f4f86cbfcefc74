// `labels` and `currency`, which every kind takes: how a result names things for its reader.
import { attempt, error, refuse, type Problem } from '../common/problem';
import { quoted } from '../common/words';
import { block, optional, type Schema } from './schema';
import type { Block, Setting, Word } from './tree';
import { readValue, text, type ValueType } from './value-types';

export const LABELS = 'labels';

function shortText(most: number): ValueType<Word> {
  return {
    ...text,
    read(expr, key) {
      const word = text.read(expr, key);
      if (!word) return undefined;
      const trimmed = word.text.trim();
      if (trimmed !== '' && trimmed.length <= most) return { ...word, text: trimmed };
      return refuse('out-of-range', `${key} takes text of 1 to ${most} characters.`, { span: word.span });
    },
  };
}

const currency = optional(
  { ...shortText(12), options: ['"£"', '"$"', '"€"', '"¥"'] },
  'The sign or code of the money in the result, such as `"£"` or `"CHF"`. Nothing is converted.',
);

export const labelsBlock = block({
  help: 'What the result calls a column, a term, or a value such as a product: `"tv_spend" = "Television"`. The rest of the spec, JSON and CSV keep the names.',
  occurs: 'optional',
  keys: { currency: { ...currency, help: `${currency.help} It is here for a spec that has no \`data\` block.` } },
  renames: true,
});

export function withLabels<S extends Schema>(schema: S): S {
  const data = 'data' in schema ? { data: { ...schema.data, keys: { ...schema.data.keys, currency } } } : {};
  return { ...schema, ...data, [LABELS]: labelsBlock };
}

/** Any line of a `labels` block but its currency. */
export const isRenaming = ({ key, quoted }: Setting): boolean => quoted === true || key.text !== 'currency';

export interface Renaming {
  readonly name: Word;
  readonly label: Word;
}

export function renamingsIn({ settings }: Block, problems: Problem[]): Renaming[] {
  const found = new Map<string, Renaming>();
  for (const { key: name, value } of settings.filter(isRenaming)) {
    const label = value && attempt(problems, () => readValue(shortText(200), value, quoted(name.text)));
    if (found.has(name.text))
      problems.push(error('duplicate-key', `${quoted(name.text)} has two labels. Remove one.`, { span: name.span }));
    else if (label) found.set(name.text, { name, label });
  }
  return [...found.values()];
}
