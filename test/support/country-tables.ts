// Tables of countries' names, as Node's own locale data spell them, saved in encodings that are not Unicode.
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { readTable } from '../../src/data/read-table';

export const LANGUAGES = {
  'windows-1252': ['fr', 'de', 'es', 'pt', 'it', 'sv', 'da', 'fi', 'nl'],
  shift_jis: ['ja'],
  'windows-1250': ['pl', 'cs', 'hu', 'sk', 'hr'],
  'windows-1251': ['ru'],
  gbk: ['zh'],
};
const CODES = [...'ABCDEFGHIJKLMNOPQRSTUVWXYZ'].flatMap((first, _, all) => all.map((second) => first + second));

function countriesIn(language: string, encoding: string) {
  const names = new Intl.DisplayNames([language], { type: 'region' });
  const isSaved = (name: string) => iconv.decode(iconv.encode(name, encoding), encoding) === name;
  return CODES.map((code) => names.of(code)).filter((name) => /[^ -~]/.test(name) && isSaved(name));
}

/** From 1 to 10 names in one language, none of them ASCII. */
export const countryLists = (encoding: string) =>
  fc.oneof(
    ...LANGUAGES[encoding].map((language) =>
      fc.array(fc.constantFrom(...countriesIn(language, encoding)), { minLength: 1, maxLength: 10 }),
    ),
  );

export async function outcomeOf(names: string[], encoding: string) {
  const bytes = iconv.encode(`id;country\n${names.map((name, i) => `${i};${name}\n`).join('')}`, encoding);
  const { columns, problems, readings = [] } = await readTable('d', bytes);
  if (names.every((name, row) => columns[1].text(row) === name)) return 'right';
  if (!readings.some((one) => one.encoding === encoding)) return 'garbled';
  return problems[0].severity === 'error' ? 'stopped' : 'asked';
}
