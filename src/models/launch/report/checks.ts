// Whether to trust the decision.
import { counted, listed } from '../../../common/words';
import { mean } from '../../../numerics/statistics';
import { formatNumber, formatPercent } from '../../../report/format';
import { moneyIn } from '../../../report/naming';
import type { Check } from '../../../report/report';
import { SENSITIVITY_STEP } from '../decide/changes';
import type { LaunchResults } from './results';
import { rounded, roundedMoney } from './words';

/** What errors in the value are measured against, since the value itself may be near zero. */
function stakes({ outlook, situation: { inputs } }: LaunchResults): number {
  return Math.abs(outlook.value) + inputs.fixed + inputs.entry;
}

function gridCheck(analysis: LaunchResults): Check {
  const { outlook, finer } = analysis;
  const off = Math.abs(finer.value - outlook.value) / stakes(analysis);
  const money = moneyIn(analysis.naming);
  const text = `A grid twice as fine gives a value of ${money(finer.value)} for going ahead, against ${money(outlook.value)}.`;
  if (finer.value > 0 !== outlook.value > 0)
    return { verdict: 'caution', title: 'The decision is too close to call', text, weight: 2 };
  if (!(off > 0.02)) return { verdict: 'good', title: 'Precision', text };
  return {
    verdict: off > 0.1 ? 'bad' : 'caution',
    title: 'The value is imprecise',
    weight: 0.5,
    text: `${text} Trust the figures only that far, and check that the inputs are in the same units.`,
  };
}

function simulationCheck(analysis: LaunchResults): Check {
  const { simulated, value, profits } = analysis.outlook;
  const agrees = Math.abs(simulated.mean - value) <= 3.5 * simulated.error + 0.02 * stakes(analysis);
  const text = `Following the policy on ${formatNumber(profits.length)} simulated paths earns ${moneyIn(analysis.naming)(simulated.mean)} on average (standard error ${roundedMoney(analysis.naming)(simulated.error)}).`;
  return {
    verdict: agrees ? 'good' : 'caution',
    title: agrees ? 'Simulation' : 'Simulation gives another value',
    text: agrees
      ? text
      : `${text} That is not the value, which may rest on successes too rare to simulate: treat both as rough.`,
  };
}

/** The part of the draws from the inputs' errors that reverse the decision, or 0 where the value's interval is clear of zero. */
export function reversedPart({ outlook, drawn }: LaunchResults): number {
  const part = mean(drawn.map((value) => Number(!Number.isNaN(value) && value > 0 !== outlook.value > 0)));
  return part > 0.05 ? part : 0;
}

function firmnessCheck(analysis: LaunchResults): Check {
  const { outlook, sensitivity } = analysis;
  const goes = outlook.value > 0;
  const flips = (value: number): boolean => !Number.isNaN(value) && value > 0 !== goes;
  const deciding = sensitivity.filter(({ values }) => values.some(flips)).map(({ label }) => label.toLowerCase());
  const reversed = reversedPart(analysis);
  const doubts = [
    ...(deciding.length > 0
      ? [
          `A change of ${formatPercent(SENSITIVITY_STEP)} in ${listed(deciding, { last: 'or' })} would reverse the decision.`,
        ]
      : []),
    ...(reversed > 0 ? [`It is reversed in ${formatPercent(reversed)} of draws from the inputs’ errors.`] : []),
  ];
  if (doubts.length === 0)
    return {
      verdict: 'good',
      title: 'Firmness',
      text: `No change of ${formatPercent(SENSITIVITY_STEP)} in one input reverses the decision.`,
    };
  return {
    verdict: 'caution',
    title: 'The decision is close',
    weight: 3,
    text: `${doubts.join(' ')} Make sure of those inputs first: see the Sensitivity tab.`,
  };
}

function advertisingCheck({ outlook: { value, advertising, runnerUp }, situation, naming }: LaunchResults): Check[] {
  if (value <= 0 || !runnerUp || value - runnerUp.value > 0.02 * Math.abs(runnerUp.advertising - advertising))
    return [];
  const money = roundedMoney(naming);
  const text = `Spending ${money(runnerUp.advertising)} this ${situation.unit} is worth only ${money(value - runnerUp.value)} less than spending ${money(advertising)}. Amounts in between are worse.`;
  return [{ verdict: 'caution', title: 'Another budget is nearly as good', text, weight: 0.3 }];
}

function historyCheck({ history, situation }: LaunchResults): Check[] {
  if (!history) return [];
  const { surprises } = history.update;
  const sizes = surprises.map(Math.abs);
  const worst = Math.max(...sizes);
  const usual = Math.sqrt(mean(sizes.map((size) => size ** 2)));
  if (worst < 3.5 && usual < 1 + 2.5 / Math.sqrt(sizes.length))
    return [{ verdict: 'good', title: 'Sales so far', text: 'They are within what the belief and the noise allow.' }];
  const text = `They are further from their forecasts than the model allows: ${rounded(worst)} standard deviations at age ${sizes.indexOf(worst)}. Check the units of sales, or raise the market’s noise or the doubt, so that no ${situation.unit} counts for too much.`;
  return [{ verdict: worst > 5 ? 'bad' : 'caution', title: 'Sales so far do not fit the model', text, weight: 2 }];
}

export const FOR_EVER = 'It is taken to sell for ever';

function lifeCheck({ situation: { inputs, periods, unit }, outlook, neededLife, naming }: LaunchResults): Check[] {
  if (inputs.life !== undefined || outlook.value <= 0) return [];
  const later = outlook.value - outlook.cumulative[periods - 1];
  if (!neededLife && later < 0.1 * outlook.value) return [];
  const text = `The spec gives no life, and ${roundedMoney(naming)(later)} of the value comes after the ${counted(periods, unit)} reported. Give life in the market block.`;
  return [{ verdict: neededLife ? 'bad' : 'caution', title: FOR_EVER, text, weight: 4 }];
}

export function decisionChecks(analysis: LaunchResults): Check[] {
  return [
    ...lifeCheck(analysis),
    gridCheck(analysis),
    simulationCheck(analysis),
    firmnessCheck(analysis),
    ...advertisingCheck(analysis),
    ...historyCheck(analysis),
  ];
}
