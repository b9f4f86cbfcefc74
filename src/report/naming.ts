// The reader's own names for things, and their currency.
import { formatNumber } from './format';

export interface Naming {
  /** By the name that the spec or the data give. Tables keep those, so that scripts do not depend on the labels. */
  readonly labels: ReadonlyArray<readonly [name: string, label: string]>;
  readonly currency?: string;
}

export const UNNAMED: Naming = { labels: [] };

/** What to call a column, term, channel or product in a sentence. */
export function labelOf({ labels }: Naming, name: string): string {
  return labels.find(([known]) => known === name)?.[1] ?? name;
}

/** Formats money: "−£1,200", or "1,200 CHF" where the currency is in letters. */
export function moneyIn({ currency }: Naming): (value: number) => string {
  return (value) => {
    const amount = formatNumber(value);
    if (!currency || !Number.isFinite(value)) return amount;
    return /\p{L}$/u.test(currency) ? `${amount} ${currency}` : amount.replace(/^−?/, (sign) => sign + currency);
  };
}
