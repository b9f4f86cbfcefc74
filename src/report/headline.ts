// A headline figure in words.
import { formatCompact, formatInteger, formatPercent, signed } from './format';
import { moneyIn, UNNAMED } from './naming';
import type { HeadlineFigure } from './report';

/** Keeps only the digits that an interval of this width supports. */
export function supported(value: number, width: number): number {
  if (Math.abs(value) < width / 1000) return 0;
  const step = 10 ** Math.floor(Math.log10(Math.min(width / 10, Math.abs(value) / 100)));
  return step > 1 ? step * Math.round(value / step) : value;
}

/** `range` is "48 to 77", or absent where the figure has no interval. */
export function headlineWords(figure: HeadlineFigure, naming = UNNAMED): { value: string; range?: string } {
  const plain = {
    number: formatCompact,
    integer: formatInteger,
    percent: formatPercent,
    money: moneyIn(naming, formatCompact),
  }[figure.format];
  // JSON holds an end that is not finite as null.
  const [lower, upper] = [figure.lower, figure.upper].map((end) => (Number.isFinite(end) ? end : undefined));
  const width = lower === undefined || upper === undefined ? 0 : upper - lower;
  const write = (value: number): string =>
    figure.signed ? signed(supported(value, width), plain) : plain(supported(value, width));
  const value = write(figure.estimate);
  if (lower === undefined) return upper === undefined ? { value } : { value, range: `up to ${write(upper)}` };
  if (upper === undefined) return { value, range: `${write(lower)} or more` };
  return lower === upper ? { value } : { value, range: `${write(lower)} to ${write(upper)}` };
}

/** "62 (90%: 48 to 77)" */
export function headlineText(figure: HeadlineFigure, naming = UNNAMED): string {
  const { value, range } = headlineWords(figure, naming);
  return range ? `${value} (90%: ${range})` : value;
}
