// Whether to trust the decision.
import { counted, listed } from '../../../common/words';
import { mean } from '../../../numerics/statistics';
import { formatNumber, formatPercent } from '../../../report/format';
import type { Check } from '../../../report/report';
import { SENSITIVITY_STEP } from '../decide/changes';
import { rounded } from './findings';
import type { LaunchResults } from './results';

/** What errors in the value are measured against, since the value itself may be near zero. */
function stakes({ outlook, situation: { inputs } }: LaunchResults): number {
  return Math.abs(outlook.value) + inputs.fixed + inputs.entry;
}

function gridCheck(analysis: LaunchResults): Check {
  const { outlook, finer } = analysis;
  const off = Math.abs(finer.value - outlook.value) / stakes(analysis);
  const text = `A grid twice as fine gives a value of ${formatNumber(finer.value)} for going ahead, against ${formatNumber(outlook.value)}.`;
  if (finer.value > 0 !== outlook.value > 0)
    return { verdict: 'caution', title: 'Precision', text: `${text} The decision is too close to call.` };
  if (!(off > 0.02)) return { verdict: 'good', title: 'Precision', text };
  return {
    verdict: off > 0.1 ? 'bad' : 'caution',
    title: 'Precision',
    text: `${text} Trust the figures only that far, and check that the inputs are in the same units.`,
  };
}

function simulationCheck(analysis: LaunchResults): Check {
  const { simulated, value, profits } = analysis.outlook;
  const agrees = Math.abs(simulated.mean - value) <= 3.5 * simulated.error + 0.02 * stakes(analysis);
  const text = `Following the policy on ${formatNumber(profits.length)} simulated paths earns ${formatNumber(simulated.mean)} on average (standard error ${rounded(simulated.error)}).`;
  return {
    verdict: agrees ? 'good' : 'caution',
    title: 'Simulation',
    text: agrees
      ? text
      : `${text} That is not the value, which may rest on successes too rare to simulate: treat both as rough.`,
  };
}

function firmnessCheck({ outlook, sensitivity, drawn }: LaunchResults): Check {
  const goes = outlook.value > 0;
  const flips = (value: number): boolean => !Number.isNaN(value) && value > 0 !== goes;
  const deciding = sensitivity.filter(({ values }) => values.some(flips)).map(({ label }) => label.toLowerCase());
  const reversed = mean(drawn.map((value) => Number(flips(value))));
  const doubts = [
    ...(deciding.length > 0
      ? [
          `A change of ${formatPercent(SENSITIVITY_STEP)} in ${listed(deciding, { last: 'or' })} would reverse the decision.`,
        ]
      : []),
    ...(reversed > 0.05 ? [`It is reversed in ${formatPercent(reversed)} of draws from the estimates’ errors.`] : []),
  ];
  if (doubts.length === 0)
    return {
      verdict: 'good',
      title: 'Firmness',
      text: `No change of ${formatPercent(SENSITIVITY_STEP)} in one input reverses the decision.`,
    };
  return {
    verdict: 'caution',
    title: 'Firmness',
    text: `${doubts.join(' ')} Make sure of those inputs first: see the Sensitivity tab.`,
  };
}

function advertisingCheck({ outlook: { value, advertising, runnerUp }, situation }: LaunchResults): Check[] {
  if (value <= 0 || !runnerUp || value - runnerUp.value > 0.02 * Math.abs(runnerUp.advertising - advertising))
    return [];
  const text = `Spending ${rounded(runnerUp.advertising)} this ${situation.unit} is nearly as good as spending ${rounded(advertising)}: it is worth only ${rounded(value - runnerUp.value)} less. Amounts in between are worse.`;
  return [{ verdict: 'caution', title: 'Advertising', text }];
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
  return [{ verdict: worst > 5 ? 'bad' : 'caution', title: 'Sales so far', text }];
}

function lifeCheck({ situation: { inputs, periods, unit }, outlook, neededLife }: LaunchResults): Check[] {
  if (inputs.life !== undefined || outlook.value <= 0) return [];
  const later = outlook.value - outlook.cumulative[periods - 1];
  if (!neededLife && later < 0.1 * outlook.value) return [];
  const text = `The spec gives no life, so the product may sell for ever, and ${rounded(later)} of its value comes after the ${counted(periods, unit)} reported. Give life in market.`;
  return [{ verdict: 'caution', title: 'Life', text }];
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
