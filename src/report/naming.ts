// The reader's own names for things, and their currency.
import { formatCell, formatNumber } from './format';
import type { Cell, ColumnFormat } from './table';

export interface Naming {
  /** By the name that the spec or the data give. Tables keep those, so that scripts do not depend on the labels. */
  readonly labels: ReadonlyArray<readonly [name: string, label: string]>;
  readonly currency?: string;
}

export const UNNAMED: Naming = { labels: [] };

const indexes = new WeakMap<Naming['labels'], Map<string, string>>();

/** A level or a parameter, such as `event[Easter]` or `carryover[tv, North]`. */
const INDEXED = /^([\p{L}_][\p{L}\p{N}_.]*(?:\(.*\))?|`[^`]+`)\[(.+)\]$/u;
/** The parts between its brackets. A comma inside an expression parts nothing. */
const PARTS = /(?:`[^`]*`|\((?:[^()]|\([^()]*\))*\)|[^,])+/g;

/** What to call a column, term, channel or product in a sentence. */
export function labelOf({ labels }: Naming, name: string): string {
  let index = indexes.get(labels);
  if (!index) indexes.set(labels, (index = new Map(labels)));
  const plain = (text: string): string => index.get(text) ?? text.replace(/^`([^`]+)`$/, '$1');
  const indexed = index.has(name) || name.length > 500 ? null : INDEXED.exec(name);
  if (!indexed) return plain(name);
  const [, head, inside] = indexed;
  const parts = index.has(inside) ? [inside] : (inside.match(PARTS) ?? []).map((part) => part.trim());
  return `${/^[a-z]+[A-Z]\w*$/.test(head) && !index.has(head) ? spaced(head) : plain(head)} (${parts.map(plain).join(', ')})`;
}

/** A key in words: "planGain" is "plan gain". */
export const spaced = (key: string): string =>
  key.replace(/(?<=[a-z\d])[A-Z](?![A-Z])/g, (letter) => ` ${letter.toLowerCase()}`);

/** A table's cell as a reader sees it. */
export function cellText(naming: Naming, cell: Cell, format: ColumnFormat): string {
  return typeof cell === 'string' ? labelOf(naming, cell) : formatCell(cell, format);
}

/** Formats money: "−£1,200", or "1,200 CHF" where the currency is in letters. */
export function moneyIn(
  { currency }: Naming,
  write: (value: number) => string = formatNumber,
): (value: number) => string {
  return (value) => {
    const amount = write(value);
    if (!currency || !Number.isFinite(value)) return amount;
    return /\p{L}$/u.test(currency) ? `${amount} ${currency}` : amount.replace(/^−?/, (sign) => sign + currency);
  };
}
