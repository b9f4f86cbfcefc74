// What holds for this product alone, and not for past ones: its life, its decline, and what it takes from its own firm.
import { Z_90 } from '../../../numerics/distributions';
import { refuse } from '../../../common/problem';
import { counted, quoted } from '../../../common/words';
import { formatNumber, formatPercent } from '../../../report/format';
import type { PrepareContext } from '../../../fitting/kind';
import { type LaunchInputs, netMargin } from '../model/inputs';
import { resultAt, warnIfDoubtful } from './saved-result';
import type { Settings } from './schema';

/** As at the launch. */
export type OwnProduct = Pick<LaunchInputs, 'life' | 'decline' | 'cannibalization'>;

async function readCannibalization(
  { market, scenario }: Settings,
  margin: number,
  context: PrepareContext,
): Promise<OwnProduct['cannibalization']> {
  const { cannibalization: given, cannibalizedMargin, demand } = market.values;
  const stating = [market, ...scenario].find((block) => block.values.cannibalization !== undefined);
  if (!stating && cannibalizedMargin !== undefined)
    refuse(
      'missing-key',
      'cannibalizedMargin needs cannibalization: the part of the sales that your other products lose.',
      { span: market.spanOf('cannibalizedMargin') },
    );
  if (!stating) return undefined;
  const span = stating.spanOf('cannibalization');
  if (demand)
    refuse(
      'conflicting-keys',
      'The demand result already gives profit net of what your other products lose. Remove cannibalization.',
      { span },
    );

  let [rate, lower, upper] = [0, 0, 0];
  if (given && 'from' in given) [rate, lower, upper] = [(given.from + given.to) / 2, given.from, given.to];
  else if (given) {
    const result = await resultAt(given, 'cannibalization', context);
    const { summary } = result.report;
    [rate, lower, upper] = ['', 'Lower', 'Upper'].map((end) => Number(summary[`cannibalizationRate${end}`] ?? NaN));
    if (!(upper > lower)) {
      const message = `${quoted(given.text)} measures no cannibalization: its data have no other product of the brand, or it holds several groups. Name another result, or give a fraction.`;
      refuse('wrong-result', message, { span });
    }
    warnIfDoubtful(result, given, context);
  }
  const cannibalization = { rate, sd: (upper - lower) / (2 * Z_90), margin: cannibalizedMargin ?? margin };
  if (netMargin({ margin, cannibalization }) <= 0) {
    const message = `With ${formatPercent(rate)} of its sales taken from products that earn ${formatNumber(cannibalization.margin)} a unit, a sale adds nothing to profit, so no launch can pay. If they earn less, give cannibalizedMargin.`;
    refuse('no-profit', message, { span });
  }
  return cannibalization;
}

/** `age` is the periods that it has been on sale. */
export async function readOwnProduct(
  settings: Settings,
  margin: number,
  age: number,
  unit: string,
  context: PrepareContext,
): Promise<OwnProduct> {
  const { market, scenario } = settings;
  const { life, decline: rate, declineAfter: after } = market.values;
  // Another group may be young enough for a scenario's life.
  for (const block of [market, ...(context.group === undefined ? scenario : [])]) {
    if (!((block.values.life ?? Infinity) <= age)) continue;
    const message = `The history has ${counted(age, unit)}, so this life is already over. life counts from the launch: raise it.`;
    refuse('out-of-range', message, { span: block.spanOf('life') });
  }
  if (rate && life === undefined)
    refuse('missing-key', 'decline needs life: the most periods that it can be on sale.', {
      span: market.spanOf('decline'),
    });
  if (market.given('declineAfter') && rate === undefined)
    refuse('missing-key', 'declineAfter needs decline: the part of its sales that it loses each period.', {
      span: market.spanOf('declineAfter'),
    });
  return {
    life,
    decline: rate ? { rate, after } : undefined,
    cannibalization: await readCannibalization(settings, margin, context),
  };
}
