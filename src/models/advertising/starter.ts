import { wordsIn } from '../../common/words';
import type { ColumnProfile } from '../../data/profile';
import { type Guesser, listSetting, setting } from '../guesser';
import { rankOf, ROLES } from '../roles';

const EXPOSURE = ['impressions', 'impression', 'imps', 'mdip', 'clicks', 'views', 'reach', 'email', 'newsletter'];
const COST = ['spend', 'spends', 'mdsp', 'cost'];
/** More columns of unknown meaning than this are unlikely all to be controls. */
const MOST_UNKNOWN = 12;

/** Robyn's users end a name in _S for spend and _I for impressions. */
const says = ({ name }: ColumnProfile, words: readonly string[], ending: string): boolean =>
  name.endsWith(ending) || wordsIn(name).some((word) => words.includes(word));
const isCost = (column: ColumnProfile): boolean => says(column, COST, '_S');
const isExposure = (column: ColumnProfile): boolean => !isCost(column) && says(column, EXPOSURE, '_I');

/** Spend is preferred to exposure, because the prior and the budget need all the themes in one unit. */
export function starter(guess: Guesser): string {
  const period = guess.take('period');
  const sales = guess.take('sales');
  const dates = period ? guess.textsOf(period.name) : [];
  const repeated = new Set(dates).size < dates.length;
  if (repeated) guess.take('store');
  const has = (role: 'period' | 'sales' | 'media' | 'control' | 'promotion', { name }: ColumnProfile): boolean =>
    rankOf(ROLES[role], name) !== undefined;
  const columns = guess.takeRest();
  const isMedia = (column: ColumnProfile): boolean =>
    (has('media', column) || column.name.endsWith('_S')) && Number(column.range?.[0]) >= 0;
  const media = columns.filter(isMedia);
  const paid = media.filter((column) => !isExposure(column));
  const rest = columns.filter((column) => !isMedia(column) && !isExposure(column));
  const named = rest.filter((column) => has('control', column) || has('promotion', column));
  const unknown = rest.filter((column) => !named.includes(column) && !has('period', column) && !has('sales', column));
  const themes = [paid, media, unknown.filter(({ range }) => Number(range?.[0]) >= 0)].find(({ length }) => length > 0);
  const controls = rest.filter(
    (column) =>
      named.includes(column) ||
      (unknown.length <= MOST_UNKNOWN && unknown.includes(column) && !themes?.includes(column)),
  );
  const data = [
    setting('period', period, 'the date or number of each period'),
    setting('sales', sales, 'units or revenue sold'),
    listSetting('themes', themes ?? [], 'the spend on each theme or channel, all in one unit'),
    listSetting('controls', controls, 'what else moves sales, but is not itself moved by advertising', {
      optional: true,
    }),
    ...(repeated ? ['aggregate = "sum" # adds up the rows of a period; use by for a model of each region'] : []),
  ];
  return `data ${guess.file} {
${data.join('\n')}
}

# Finds the best spend for the coming periods.
# plan { periods = …; budget = … }
`;
}
