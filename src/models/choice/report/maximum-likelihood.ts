// The parameters that maximise the likelihood, and whether they can be trusted.
import { listed } from '../../../common/words';
import { normalTail } from '../../../numerics/distributions';
import { sum } from '../../../numerics/statistics';
import { formatNumber } from '../../../report/format';
import { BOUNDS, intervalHeadings } from '../../../report/intervals';
import { labelOf, UNNAMED } from '../../../report/naming';
import { merged, type Part, verdict } from '../../../report/parts';
import type { Check } from '../../../report/report';
import { tableOf } from '../../../report/table';
import { type MaximumLikelihood, UNIDENTIFIED_ERROR } from '../estimate/maximum-likelihood';
import { type ChoiceParameter, groupOf } from '../estimate/parameters';
import { type ChoiceModel, widthOf } from '../model/model';
import { LEAST_LAMBDA } from '../model/utility';
import type { PreparedChoice } from '../spec/prepare';

/** The parameters that the likelihood does not identify, with the ones among them that ended at a bound. */
function openParameters(
  model: ChoiceModel,
  { standardisedErrors }: MaximumLikelihood,
  parameters: readonly ChoiceParameter[],
): { open: ChoiceParameter[]; bound: ChoiceParameter[] } {
  const size = model.coefficients.length;
  const odds = model.utility.memberships
    .filter(({ length }) => length > 1)
    .flatMap((places) => places.map(() => places));
  const seen = { mean: 0, shift: 0, lambda: 0, allocation: 0, sd: 0, correlation: 0 };
  const open = parameters.filter(({ role }) => {
    const i = seen[role]++;
    if (role === 'allocation')
      return odds[i].some(
        ({ parameter }) => parameter >= 0 && standardisedErrors[size + parameter] > UNIDENTIFIED_ERROR,
      );
    return (
      standardisedErrors[i + (role === 'mean' ? 0 : role === 'lambda' ? size : widthOf(model))] > UNIDENTIFIED_ERROR
    );
  });
  const bound = open.filter(({ role, of, estimate }) =>
    role === 'lambda'
      ? estimate < 1.1 * LEAST_LAMBDA
      : role === 'allocation'
        ? Math.min(estimate, 1 - estimate) < 1e-3
        : role === 'mean' && model.coefficients[of[0]].sign !== 0,
  );
  return { open, bound };
}

function searchCheck({ converged, starts, agreeing }: MaximumLikelihood): Part {
  if (!converged) {
    const text =
      'The search stopped where the likelihood was still rising or had a corner. Do not rely on these results. Use fewer nests or terms, or method = "bayes".';
    return verdict('not-converged', { verdict: 'bad', title: 'No maximum was found', text });
  }
  if (starts > 1 && agreeing === 1) {
    const text = `Only one of ${starts} starts reached the highest, so there may be a higher one. Try other seeds, or fewer nests.`;
    return verdict('several-maxima', {
      verdict: 'caution',
      title: 'The likelihood has several peaks',
      text,
      weight: 2,
    });
  }
  const text = starts > 1 ? `${agreeing} of ${starts} starts reached it.` : 'The gradient is zero there.';
  return { checks: [{ verdict: 'good', title: 'The search found a maximum', text }] };
}

export function reportMaximum(
  prepared: PreparedChoice,
  model: ChoiceModel,
  estimates: MaximumLikelihood,
  parameters: readonly ChoiceParameter[],
  naming = UNNAMED,
): Part {
  const { open, bound } = openParameters(model, estimates, parameters);
  const lost = open.filter((one) => !bound.includes(one));
  const rows = parameters.map((one, i) => {
    const clusteredSd = prepared.ingredients.choices.households ? (estimates.clustered?.[i] ?? null) : null;
    const errors = {
      ordinarySd: estimates.ordinary[i],
      clusteredSd,
      p: 2 * normalTail(Math.abs(one.estimate - Number(one.role === 'lambda')) / one.sd),
    };
    const unknown = { sd: null, lower: null, upper: null, ordinarySd: null, clusteredSd: null, p: null };
    return {
      ...one,
      ...errors,
      group: groupOf(model, one),
      ...(open.includes(one) ? unknown : {}),
      ...(lost.includes(one) ? { estimate: null } : {}),
    };
  });
  const { estimate, lower, upper } = intervalHeadings();
  const table = tableOf(
    { name: 'parameters', title: 'Parameters', caption: 'p is that of a test against 0, or against 1 for λ.' },
    {
      name: 'Parameter',
      estimate,
      sd: ['Standard error', 'number'],
      lower,
      upper,
      p: ['p', 'number'],
      ordinarySd: ['Ordinary error', 'number'],
      clusteredSd: ['Clustered error', 'number'],
      group: 'Group',
    },
    rows,
  );
  const names = (some: readonly ChoiceParameter[]): string => listed(some.map(({ name }) => labelOf(naming, name)));
  const widening = Math.max(
    0,
    ...rows.map(({ ordinarySd, clusteredSd }) => (ordinarySd && clusteredSd ? clusteredSd / ordinarySd : 0)),
  );
  const narrow: Check = {
    verdict: 'caution',
    weight: 3,
    title: 'The intervals are too narrow',
    text: `They treat a household’s choices as independent. Errors clustered by household are up to ${formatNumber(widening, 2)} times as large. Remove errors, or set method = "bayes".`,
  };
  const choices = sum(model.occasions.counts);
  const { logLikelihood, standardisedErrors, converged } = estimates;
  return merged([
    searchCheck(estimates),
    lost.length > 0
      ? verdict('not-identified', {
          verdict: 'bad',
          title: 'The data leave some parameters open',
          text: `The likelihood is flat or rises for ever in ${names(lost)}, so they have no estimate. Together they may predict some choices perfectly. Remove a term or a nest, or use method = "bayes".`,
        })
      : {},
    bound.length > 0
      ? verdict('at-bound', {
          verdict: 'caution',
          title: 'Some parameters ended at a bound',
          text: `The data push ${names(bound)} as far as allowed, so they have no standard error. The other intervals take them as known.`,
        })
      : {},
    estimates.tooNarrow ? verdict('narrow-intervals', narrow) : {},
    {
      summary: {
        logLikelihood,
        converged,
        aic: 2 * (standardisedErrors.length - logLikelihood),
        bic: standardisedErrors.length * Math.log(choices) - 2 * logLikelihood,
      },
      tables: [table],
      sections: [
        {
          title: 'Parameters',
          items: [
            {
              type: 'intervals',
              title: 'Estimates with 90% intervals',
              table: 'parameters',
              label: 'name',
              value: 'estimate',
              ...BOUNDS,
              reference: 0,
              pickers: [{ column: 'group', label: 'Show' }],
            },
            { type: 'table', table: 'parameters' },
          ],
        },
      ],
    },
  ]);
}
