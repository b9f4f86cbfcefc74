// The parameters, whether the chains can be trusted, and which parameters the data did not inform.
import { listed } from '../../../common/words';
import { Random } from '../../../numerics/random';
import { mean, standardDeviation, sum } from '../../../numerics/statistics';
import { formatPercent } from '../../../report/format';
import { type Part, verdict } from '../../../report/parts';
import { drawsOf } from '../../../fitting/posterior/chains';
import { reportPosterior } from '../../../fitting/posterior/posterior-report';
import { statesOf } from '../estimate/states';
import type { Results } from './results';

const PRIOR_DRAWS = 1000;

const remedyFor = ({ model, words: { noun } }: Results): string =>
  `${model.structure.form ? 'Fewer' : 'Simpler dynamics, fewer'} ${noun}s, or priors in ${noun} blocks`;

function samplerTrouble(results: Results): Part[] {
  const { run } = results;
  const iterations = run.chains * run.iterations;
  const [divergent, refused] = (['divergent', 'refused'] as const).map((key) =>
    sum(run.states.map((state) => state[key])),
  );
  const parts: Part[] = [{ summary: { divergences: divergent } }];
  if (divergent > 0.01 * iterations) {
    const text = `${formatPercent(divergent / iterations)} of its moves diverged, so the intervals may be too narrow. ${remedyFor(results)}, would help.`;
    parts.push(verdict('divergent', { verdict: 'caution', title: 'The sampler could not go everywhere', text }));
  }
  if (refused > 0.7 * iterations) {
    const text = `It refused ${formatPercent(refused / iterations)} of the moves, because forgetting is far from linear here. Use forgetting = "constant".`;
    parts.push(
      verdict('particle-filter', {
        verdict: 'caution',
        weight: 0.5,
        title: 'The particle filter slows the sampler',
        text,
      }),
    );
  }
  return parts;
}

export function parametersOf(results: Results): { sampler: Part[]; detail: Part[] } {
  const { run, model, seed } = results;
  const { parameters } = statesOf(model).likelihood;
  const priors = parameters.priorDraws(new Random(seed, 'advertising.prior'), PRIOR_DRAWS);
  const quantities = parameters.quantities.map(({ name, group }, k) => ({
    name,
    group,
    draws: drawsOf(run.draws, k),
    diagnosis: run.diagnoses?.get(k),
    prior: priors[k],
  }));
  const advice = `${remedyFor(results)}, would also help.`;
  const { summary, check, warnings, tables, sections } = reportPosterior(run, quantities, {
    advice,
    naming: results.naming,
  });

  const points = run.points.map(({ point }) => point);
  const shares = parameters.quantities.filter(({ parameter }) => parameter === 'share');
  const unmoved = parameters.quantities.filter((one) => {
    const { coordinate } = one;
    if (shares.includes(one)) return results.evidence.verdicts[shares.indexOf(one)] === 'only the prior';
    const draws = coordinate === undefined ? undefined : drawsOf(points, coordinate);
    return draws !== undefined && standardDeviation(draws) > 0.87 && Math.abs(mean(draws)) < 0.5;
  });
  const flags = {
    name: 'onlyPrior',
    label: 'Only the prior',
    format: 'text',
    values: parameters.quantities.map((one) => unmoved.includes(one)),
  } as const;
  const topics = [...new Set(unmoved.map(({ group }) => group.toLowerCase()))];
  const text = `The data say little of some figures for ${listed(topics, { most: Infinity })}. The intervals allow for that, but those figures are no findings. The Parameters tab marks them.`;
  const title = 'Parts of the dynamics are only their prior';
  return {
    sampler: [{ summary, checks: [check], warnings }, ...samplerTrouble(results)],
    detail: [
      {
        tables: tables.map((table) =>
          table.name === 'parameters' ? { ...table, columns: [...table.columns, flags] } : table,
        ),
        sections,
      },
      // The default model has many shapes that the data may leave open, and its intervals are meant to allow for them.
      unmoved.length > 0 && !model.structure.form
        ? verdict('parameters-only-prior', { verdict: 'caution', weight: 0.3, title, text })
        : {},
    ],
  };
}
