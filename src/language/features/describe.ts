// Keys and columns in Markdown, for hovers, completions and the reference page.
import { counted, listed } from '../../common/words';
import type { ColumnProfile } from '../../data/profile';
import type { Key } from '../schema';

const BARS = '▁▂▃▄▅▆▇█';

/** Text from a data file must not become a link, an image or markup. */
export function literal(text: string): string {
  return text.replace(/\s+/g, ' ').replace(/[!-/:-@[-`{-~]/g, '\\$&');
}

export function describeKey(key: Key<unknown>): string {
  const state = key.required ? 'Required.' : key.fallback === undefined ? 'Optional.' : `Default: \`${key.fallback}\`.`;
  const aliases = key.aliases?.length ? ` Also written ${listed(key.aliases.map((name) => `\`${name}\``))}.` : '';
  return `${key.help}\n\nTakes ${key.type.takes}. ${state}${aliases}`;
}

function sparkline(counts: readonly number[]): string {
  const most = Math.max(...counts);
  return counts.map((count) => (count === 0 ? '·' : BARS[Math.ceil((BARS.length * count) / most) - 1])).join('');
}

export function describeColumn(profile: ColumnProfile): string {
  const { type, rows, blank, unreadable, range, distinct = 0, commonest = [] } = profile;
  const [low, high] = (range ?? []).map((end) => (typeof end === 'number' ? String(Number(end.toPrecision(7))) : end));
  const what = { number: 'numbers', date: `${profile.frequency ?? 'irregular'} dates`, text: 'text' }[type];
  const percent = (100 * blank) / rows;
  const missing = blank === 0 ? 'none blank' : `${percent < 0.1 ? 'under 0.1' : percent.toFixed(1)}% blank`;
  const values =
    type === 'text'
      ? `${counted(distinct, 'value')}, most often ${listed(commonest.slice(0, 4).map(literal))}`
      : range && `From ${low} to ${high}`;
  return [
    `**${literal(profile.name)}**: ${what} in ${literal(profile.file)}`,
    [values, profile.histogram.length > 0 && `\`${sparkline(profile.histogram)}\``].filter(Boolean).join(' '),
    `${counted(rows, 'row')}, ${missing}${unreadable > 0 ? `, ${counted(unreadable, 'cell')} not read as numbers` : ''}`,
  ]
    .filter(Boolean)
    .join('\n\n');
}
