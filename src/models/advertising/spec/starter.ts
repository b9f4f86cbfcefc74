import { knownValues } from '../../../common/arrays';
import { wordsIn } from '../../../common/words';
import type { ColumnProfile } from '../../../data/profile';
import { writeText } from '../../../language/write';
import { mean, standardDeviation } from '../../../numerics/statistics';
import { asControl, isLevels, takeMeasure } from '../../../fitting/starter/guess-measures';
import { periodLines, takePeriod } from '../../../fitting/starter/guess-period';
import type { Guesser } from '../../../fitting/starter/guesser';
import { channelOf, scaleOf } from '../../../fitting/starter/media-names';
import { isFlag, isNumbers, isText, rankOf, ROLES } from '../../../fitting/starter/roles';
import { type Guess, listSetting, setting, textOf, unsure } from '../../../fitting/starter/starter-lines';
import { type Channels, correlationOf, isAmount, takeChannels } from './guess-channels';
import { MOST_REGIONS } from './series';

/** A column that follows sales this closely is another measure of them. */
const LIKE_SALES = 0.85;
/** Spend that is always on still varies by more than this share of its mean. */
const STEADY = 0.15;
/** Unnamed controls are added only while this many periods remain for each. */
const PERIODS_FOR_A_CONTROL = 8;

function looksLikeSpend(guess: Guesser, column: ColumnProfile): boolean {
  const values = knownValues(guess.numbersOf(column));
  return (
    isAmount(column) &&
    Number(column.range?.[1]) >= 1 &&
    !asControl(guess, column).startsWith('factor(') &&
    standardDeviation(values) > STEADY * mean(values)
  );
}

/** For a row for each period and channel: a theme for each value of the channel's column. */
function longThemes(guess: Guesser, { paid }: Channels): string[] | undefined {
  const isChannel = (column: ColumnProfile): boolean =>
    isText(column) &&
    wordsIn(column.name).some((word) => /^(?:channel|medium|media|platform|source|theme)$/.test(word));
  const [channel] = paid.length === 1 ? guess.takeWhere(isChannel) : [];
  if (!channel) return undefined;
  const names = [...new Set(guess.textsOf(channel))].filter(Boolean);
  return names.map((name) => `if(${textOf(channel)} == ${writeText(name)}, ${textOf(paid[0].spend)}, 0)`);
}

/** In whole units of money, unless the sales and all the spends count in the same thousands or millions. */
function inOneUnit(all: readonly ColumnProfile[]): (column: ColumnProfile) => string {
  const mixed = new Set(all.map(({ name }) => scaleOf(name))).size > 1;
  return (column) =>
    mixed && scaleOf(column.name) > 1 ? `${scaleOf(column.name)} * ${textOf(column)}` : textOf(column);
}

function mediaLines(
  { paid, unpaid }: Channels,
  unsettled: readonly Guess[],
  money: (column: ColumnProfile) => string,
): string[] {
  const paired = paid.some(({ exposure }) => exposure);
  if (paid.length + unsettled.length === 0 && unpaid.length > 0)
    return [
      listSetting('themes', unpaid, 'the exposure of each theme or channel'),
      'spend = [] # the file has no costs, so there will be contributions, but no returns and no budget',
    ];
  const note = paired
    ? 'each theme or channel, as exposure where the file has it'
    : 'the spend on each theme or channel, all in one unit';
  return [
    listSetting('themes', [...paid.map(({ spend, exposure }) => exposure ?? money(spend)), ...unsettled], note),
    ...(paired
      ? [
          listSetting(
            'spend',
            paid.map(({ spend }) => money(spend)),
            'what each cost, in the same order',
          ),
        ]
      : []),
    ...(unpaid.length > 0
      ? [listSetting('organic', unpaid, 'exposure with no cost: a contribution, but no return')]
      : []),
  ];
}

/** A block for each channel that has a column of frequency. */
function frequencyBlocks(guess: Guesser, { paid }: Channels): string[] {
  const measures =
    (word: RegExp, spend: ColumnProfile) =>
    (column: ColumnProfile): boolean =>
      isAmount(column) && word.test(column.name) && channelOf(column.name.replace(word, ' ')) === channelOf(spend.name);
  return paid.flatMap(({ spend, exposure }) => {
    const [frequency] = exposure ? guess.takeWhere(measures(/(?:av(?:g|erage)[ _]?)?freq(?:uency)?/i, spend)) : [];
    if (!exposure || !frequency) return [];
    const reach = guess.columns.find(measures(/reach/i, spend));
    if (reach) guess.reasons.delete(reach);
    const keys = [...(reach ? [`reach = ${textOf(reach)}`] : []), `frequency = ${textOf(frequency)}`];
    return `\n# Finds the best frequency too.\nchannel ${writeText(exposure.name)} { ${keys.join('; ')} }\n`;
  });
}

export function starter(guess: Guesser): string {
  const period = takePeriod(guess);
  const sales = takeMeasure(guess, 'revenue', 'sales', 'units');
  const repeated = period.text !== undefined && guess.repeat(...period.columns);
  const channels = takeChannels(guess);
  const frequencies = frequencyBlocks(guess, channels);
  const long = repeated ? longThemes(guess, channels) : undefined;
  const region =
    repeated || !period.text ? guess.ranked('store').find((column) => repeated || isText(column)) : undefined;
  // A model of regions needs several periods of each.
  const byRegion =
    region !== undefined &&
    period.text !== undefined &&
    guess.distinct(region) <= MOST_REGIONS &&
    guess.distinct(...period.columns, region) >= 6 * guess.distinct(region);
  const several = repeated && (!byRegion || guess.repeat(...period.columns, region));
  if (byRegion) guess.takeWhere((column) => column === region);
  const [population] = byRegion
    ? guess.takeWhere(
        (column) =>
          /^(?:pop|population|households|inhabitants)$/i.test(wordsIn(column.name).at(-1) ?? '') &&
          column.type === 'number',
      )
    : [];
  const [perUnit] = guess.takeWhere(
    (column) => column.type === 'number' && /^(?:revenue|value) per \w+$/.test(wordsIn(column.name).join(' ')),
  );
  const parts = guess.free(
    (column) =>
      column === region ||
      (several &&
        isText(column) &&
        !guess.variesWithin(column, region) &&
        guess.variesWithin(column, ...period.columns)),
  );
  guess.passOver(parts, 'its rows are added up');
  guess.passOver(
    guess.free((column) => region !== undefined && !guess.variesWithin(column, region)),
    'never changes within a region',
  );

  const has = (column: ColumnProfile, ...roles: (keyof typeof ROLES)[]): boolean =>
    roles.some((role) => rankOf(ROLES[role], column.name) !== undefined);
  const named = guess.takeWhere(
    (column) => isLevels(column) || (isNumbers(column) && has(column, 'control', 'promotion')),
  );
  const isOutcome = (column: ColumnProfile): boolean =>
    isNumbers(column) &&
    (has(column, 'sales', 'units', 'revenue', 'outcome') ||
      wordsIn(column.name).some((word) => /^(?:sales|revenue|units)$/.test(word)) ||
      (sales !== undefined && correlationOf(guess, column, sales.column) > LIKE_SALES));
  guess.passOver(
    guess.free(isOutcome),
    'follows from sales or from advertising, so as a control it would hide the effect',
  );
  const spendLike = guess.takeWhere((column) => looksLikeSpend(guess, column));
  const unknown = guess.takeRest();
  const room = guess.distinct(...period.columns) / PERIODS_FOR_A_CONTROL;
  const crowded = period.text !== undefined && unknown.filter((column) => !isFlag(column)).length > room;
  if (crowded)
    guess.passOver(
      unknown.filter((column) => !isFlag(column)),
      'of unknown meaning, and too many to be controls',
    );

  const paired =
    channels.paid.some(({ exposure }) => exposure) || (channels.paid.length === 0 && channels.unpaid.length > 0);
  const sizes = channels.paid.map(({ spend }) => Number(spend.range?.[1]));
  // Where `spend` runs beside `themes`, a guess waits among the controls, so that one click can add it to both.
  const likely = (column: ColumnProfile): boolean =>
    !paired && (sizes.length === 0 || Number(column.range?.[1]) > Math.min(...sizes) / 10);
  const doubtful = [...channels.unclear, ...spendLike];
  const asTheme = paired && channels.paid.length > 0 ? 'themes, spend' : 'themes';
  const controls = [
    ...guess.columns
      .filter((column) => named.includes(column) || (unknown.includes(column) && !guess.reasons.has(column)))
      .map((column) => asControl(guess, column)),
    ...doubtful.filter((column) => !likely(column)).map((column) => unsure(column, asTheme, 'organic')),
  ];
  const unsettled = doubtful.filter(likely).map((column) => unsure(column, 'controls', 'organic'));
  const money = inOneUnit([...(sales ? [sales.column] : []), ...channels.paid.map(({ spend }) => spend)]);
  const data = [
    ...periodLines(period, region),
    ...(byRegion ? [setting('region', textOf(region), 'all regions are fitted as one model')] : []),
    ...(population ? [setting('population', textOf(population), 'the size of each')] : []),
    setting(
      'sales',
      sales && sales.text === textOf(sales.column) ? money(sales.column) : sales?.text,
      'units or revenue sold',
    ),
    ...(perUnit ? [setting('revenuePerUnit', textOf(perUnit), 'turns those units into revenue')] : []),
    ...(long ? [listSetting('themes', long, 'the spend on each channel')] : mediaLines(channels, unsettled, money)),
    listSetting('controls', controls, 'what else moves sales, but is not itself moved by advertising', {
      optional: true,
    }),
    ...(several || (region && !byRegion)
      ? [`aggregate = "sum" # adds up the rows of a ${byRegion ? 'region and ' : ''}period`]
      : []),
  ];
  const plan =
    channels.paid.length + unsettled.length > 0
      ? '\n# Finds the best spend for the coming periods.\n# plan { periods = …; budget = … }\n'
      : '';
  return `data ${guess.file} {\n${data.join('\n')}\n}\n${frequencies.join('')}${plan}`;
}
