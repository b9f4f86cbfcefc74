// One cell's text as a number, however it was dressed for reading.
export type DecimalMark = '.' | ',';

const BLANK = /^(?:|n\/?a|n\.a\.?|#n\/a|#nv|<na>|nan|null|\(null\)|none|nil|missing|\(blank\)|\\n|[-–—.?]|--)$/i;
const TRUTH = /^(?:(true|yes)|false|no)$/i;
/** Yes and no in other words. Alone, "N" could be north and "F" female, so a column must keep to one pair. */
const FLAGS = [
  'y n',
  't f',
  'j n',
  'on off',
  'ja nein',
  'ja nee',
  'ja nej',
  'oui non',
  'sí no',
  'sì no',
  'si no',
  'sim não',
  'wahr falsch',
  'vrai faux',
].map((pair) => pair.split(' '));
const MONEY = String.raw`(?:[A-Z]{0,2}\p{Sc}|USD|EUR|GBP|JPY|CHF|CAD|AUD|NZD|CNY|INR|BRL|MXN|SEK|NOK|DKK|PLN|CZK|HUF|kr\.?|zł|Kč|Ft|円|\\)`;
const DRESSED = new RegExp(
  String.raw`^([-−–+(]?)\s?(?:${MONEY}\s*)?([-−–(]?)\s?([\d.,](?:[\d.,'’\s]*\d)?\.?)([eE][-+]?\d+)?(-?)\s?(%?)(\)?)\s?(?:${MONEY}|%)?(\)?)$`,
  'u',
);
/** How accounting formats show zero. */
const DASH_FOR_ZERO = new RegExp(String.raw`^(?:${MONEY}\s*-|-\s*${MONEY})$`, 'u');

/** Digits in threes, or in the Indian twos and a three, and then any decimals. */
const shapeFor = (group: string, mark: string): RegExp =>
  new RegExp(String.raw`^(?:\d*|[1-9]\d{0,2}(?:[${group}'’\s]\d{2,3})*[${group}'’\s]\d{3})(?:[${mark}]\d*)?$`);
const SHAPES = { '.': shapeFor(',', '.'), ',': shapeFor('.', ',') };
const PLAIN = /^-?\d+(?:\.\d+)?$/;

export function isBlank(text: string): boolean {
  return BLANK.test(text);
}

/** Full-width digits and signs, as East Asian keyboards type them. */
const narrowed = (text: string): string => text.replace(/[！-～]/g, (wide) => wide.normalize('NFKC'));

/** NaN for a blank, and undefined for what is no number under this decimal mark. */
export function readNumber(text: string, mark: DecimalMark): number | undefined {
  const value = mark === '.' && PLAIN.test(text) ? Number(text) : readDressed(narrowed(text), mark);
  return value === Infinity || value === -Infinity ? undefined : value;
}

function readDressed(text: string, mark: DecimalMark): number | undefined {
  if (isBlank(text)) return NaN;
  if (text.length > 400) return undefined;
  const parts = DRESSED.exec(text);
  if (!parts) {
    const truth = TRUTH.exec(text);
    return truth ? Number(truth[1] !== undefined) : DASH_FOR_ZERO.test(text) ? 0 : undefined;
  }
  const [, before, within, digits, exponent = 'e0', after, , closer, lastCloser] = parts;
  const sign = before + within + after;
  const bracketed = sign === '(';
  if (sign.length > 1 || (closer + lastCloser).length !== Number(bracketed)) return undefined;
  if (!/\d/.test(digits) || !SHAPES[mark].test(digits)) return undefined;
  const bare = digits.replace(mark === '.' ? /[^\d.]/g : /[^\d,]/g, '').replace(',', '.');
  // Moving the exponent gives exactly the number that 0.123 would, where dividing 12.3 by 100 does not.
  const value = Number(`${bare}e${Number(exponent.slice(1)) - (text.includes('%') ? 2 : 0)}`);
  return sign === '' || sign === '+' ? value : 0 - value;
}

/** Which decimal mark a cell shows: `either` for 1,234, and undefined if it has none or is no number. */
export function markShownBy(text: string): DecimalMark | 'either' | undefined {
  if (!text.includes('.') && !text.includes(',')) return undefined;
  if (PLAIN.test(text) && text[text.length - 4] !== '.') return '.';
  const [point, comma] = [readNumber(text, '.'), readNumber(text, ',')];
  if (Object.is(point, comma)) return undefined;
  return point === undefined ? ',' : comma === undefined ? '.' : 'either';
}

/** The word for 1 in a column whose distinct words, in lower case, are a yes and a no. */
export function yesAmong(words: readonly string[]): string | undefined {
  const pair = FLAGS.find((flags) => words.every((word) => flags.includes(word)));
  return pair && (words.length === 2 || /^[yn]$/.test(words[0] ?? '')) ? pair[0] : undefined;
}

export function isNumberText(text: string): boolean {
  return !isBlank(text) && (readNumber(text, '.') ?? readNumber(text, ',')) !== undefined;
}
