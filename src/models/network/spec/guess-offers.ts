// Deals that a file keeps in words: offers such as "20% off", and support such as "Leaflet".
import { wordsIn } from '../../../common/words';
import type { ColumnProfile } from '../../../data/profile';
import type { Guesser } from '../../../fitting/starter/guesser';
import { isText, rankOf, ROLES } from '../../../fitting/starter/roles';
import { textOf } from '../../../fitting/starter/starter-lines';
import { writeText } from '../../../language/write';

const NAMES = ['mechanic', 'mechanics', 'mechanism', 'support', 'tactic', 'activity'];
const NONE = /^(?:|-+|0|n|no|none|nil|n\/?a|off|false|base|regular|normal|full price|(?:no|non|not|off)[ -].*)$/i;
const OFFER = /\d\s*%|\p{Sc}\s*\d|\d\s*(?:for|p\b)|\b(?:half|bogo|bogof|free|save|multi-?buy)\b|\S\s+off\b/iu;
const PERCENT_OFF = /^(?:save\s+|-)?(\d\d?(?:\.\d+)?)\s*%(?:\s*(?:off|discount))?$/i;
/** With more kinds of support, each has too few deals to be told apart. */
const MOST_SUPPORTS = 4;
const MOST_OFFERS = 20;

export interface Offers {
  readonly column: ColumnProfile;
  /** 1 in the rows that have one. */
  readonly running: Float64Array;
}

const isAboutDeals = (column: ColumnProfile): boolean =>
  isText(column) &&
  (rankOf(ROLES.promotion, column.name) !== undefined || wordsIn(column.name).some((word) => NAMES.includes(word)));

const labelsIn = ({ values }: ColumnProfile): string[] => values.filter((label) => !NONE.test(label));

const filled = (column: ColumnProfile): string =>
  column.blank > 0 ? `fill(${textOf(column)}, "none")` : textOf(column);

export function takeOffers(guess: Guesser): Offers | undefined {
  const isOffers = (column: ColumnProfile): boolean =>
    2 * labelsIn(column).filter((label) => OFFER.test(label)).length > labelsIn(column).length;
  const column = guess.free((one) => isAboutDeals(one) && isOffers(one)).at(0);
  guess.takeWhere((one) => one === column);
  return column && { column, running: Float64Array.from(guess.textsOf(column), (label) => Number(!NONE.test(label))) };
}

/** Undefined unless each offer is a share off. What a multibuy gives depends on how many take it. */
export function lessOffers(price: string, { column }: Offers): string | undefined {
  const cuts = labelsIn(column).map((label) => ({
    label,
    percent: /^half[ -]price$/i.test(label) ? '50' : PERCENT_OFF.exec(label)?.[1],
  }));
  if (cuts.length > MOST_OFFERS || cuts.some(({ percent }) => !percent)) return undefined;
  const terms = cuts.map(({ label, percent }) => `${percent} * (${filled(column)} == ${writeText(label)})`);
  return `${price} * (1 - (${terms.join(' +\n')}) / 100)`;
}

/** A flag for each kind of support. `series` are the columns of the store and the item. */
export function takeSupports(guess: Guesser, ...series: (ColumnProfile | undefined)[]): string[] {
  const isOnAndOff = (column: ColumnProfile): boolean =>
    labelsIn(column).length > 0 &&
    (column.blank > 0 || labelsIn(column).length < column.values.length) &&
    guess.variesWithin(column, ...series);
  // One that names each deal says nothing of its support.
  const columns = guess.takeWhere((one) => isAboutDeals(one) && isOnAndOff(one) && !wordsIn(one.name).includes('id'));
  return columns.flatMap((column) => {
    const labels = labelsIn(column);
    if (labels.length <= MOST_SUPPORTS) return labels.map((label) => `${filled(column)} == ${writeText(label)}`);
    const off = column.values.filter((label) => NONE.test(label));
    return [
      off.length > 0
        ? `${filled(column)} not in [${[...new Set([...off, ...(column.blank > 0 ? ['none'] : [])])].map(writeText).join(', ')}]`
        : `not missing(${textOf(column)})`,
    ];
  });
}
