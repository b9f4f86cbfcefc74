// What every sampled kind reports: its parameters, whether the chains converged, and the draws.
import { counted, listed } from '../../common/words';
import { diagnose, ESS_TARGET, RHAT_TARGET, shortfall } from '../../inference/mcmc/diagnostics';
import { formatInteger } from '../../report/format';
import { boundHeadings } from '../../report/intervals';
import { labelOf, UNNAMED, type Naming } from '../../report/naming';
import type { Check, Item, Report, Section, Warning } from '../../report/report';
import { type Column, type Table, tableOf } from '../../report/table';
import { posteriorViews } from './posterior-views';
import type { Diagnosed, Quantity } from './quantity';

export interface PosteriorReport {
  readonly parameters: readonly Diagnosed[];
  readonly converged: boolean;
  readonly summary: {
    maxRhat: number | null;
    minEss: number | null;
    converged: boolean;
    chains: number;
    draws: number;
  };
  readonly check: Check;
  readonly warnings: Warning[];
  readonly tables: Table[];
  readonly sections: Section[];
}

export interface Run {
  readonly chains: number;
  /** Of each chain, after warm-up. */
  readonly iterations: number;
  /** Whether the spec set `draws`. */
  readonly fixedLength: boolean;
  /** Whether the user ended the run early. */
  readonly stopped?: boolean;
}

const rhatText = (rhat: number): string => (Number.isFinite(rhat) ? rhat.toFixed(3) : 'infinite');

function extremes(quantities: readonly Diagnosed[]): { maxRhat: number; minEss: number } {
  const varying = quantities.filter(({ rhat }) => !Number.isNaN(rhat));
  return {
    maxRhat: varying.reduce((most, { rhat }) => Math.max(most, rhat), -Infinity),
    minEss: varying.reduce((least, { ess }) => Math.min(least, ess), Infinity),
  };
}

function convergenceCheck(run: Run, all: readonly Diagnosed[], failed: readonly Diagnosed[], advice: string): Check {
  const { maxRhat, minEss } = extremes(all);
  const length = `${counted(run.chains, 'chain')} of ${counted(run.iterations, 'iteration')}`;
  if (failed.length === 0) {
    const text = `After ${length}, R-hat is at most ${rhatText(maxRhat)} and the effective sample size at least ${formatInteger(minEss)}.`;
    return { verdict: 'good', title: 'The sampler converged', text };
  }
  const needed = run.iterations * Math.min(10, 1.5 * shortfall(failed[0]));
  const longer = `draws = ${Math.min(100_000, 1000 * Math.ceil(needed / 1000))}`;
  const remedy = run.stopped
    ? 'Run it again, and let it finish.'
    : run.fixedLength
      ? 'Remove draws from the estimate block, so that the run goes on until it converges, or raise it.'
      : `For a longer run, set ${longer} in the estimate block.`;
  const near = maxRhat <= 1.05 && minEss >= 100;
  const text = [
    near ? 'Some intervals are rough.' : 'Do not rely on these results.',
    `${run.fixedLength || run.stopped ? 'After' : 'At the cap of'} ${length}, ${formatInteger(failed.length)} of`,
    `${counted(all.length, 'estimate')} had not settled; the Sampler tab says which.`,
    remedy,
    advice,
  ];
  const title = near ? 'The sampler has not quite converged' : 'The sampler has not converged';
  // Chains that disagree put every other check in doubt, while a near miss moves only the last digit.
  return { verdict: near ? 'caution' : 'bad', title, text: text.join(' ').trim(), weight: near ? 0.5 : 100 };
}

/** `failed` has the worst first. */
function missedTargets(failed: readonly Diagnosed[], nameOf: (name: string) => string): string {
  const names = failed.map(
    ({ name, rhat, ess }) => `${nameOf(name)} (R-hat ${rhatText(rhat)}, ESS ${formatInteger(ess)})`,
  );
  return `These missed the targets (R-hat at most ${RHAT_TARGET}, effective sample size at least ${ESS_TARGET}): ${listed(names, { most: 5 })}.`;
}

function drawsTable(quantities: readonly Quantity[], chains: number): Table {
  const rows = new Float64Array(quantities[0].draws.length);
  const length = rows.length / chains;
  const columns: Column[] = [
    // The dots keep these apart from a parameter named after a column called chain or draw.
    { name: '.chain', label: 'Chain', format: 'integer', values: rows.map((_, i) => Math.floor(i / length) + 1) },
    { name: '.draw', label: 'Draw', format: 'integer', values: rows.map((_, i) => (i % length) + 1) },
    ...quantities.map(({ name, draws }): Column => ({ name, label: name, format: 'number', values: draws })),
  ];
  return { name: 'draws', title: 'Posterior draws', bulky: true, columns };
}

/**
 * `parameters` make the table, most important first. `derived` are other reported quantities that must converge too.
 * So must those in `background`, which are pictured only if they have not.
 * `advice` is a sentence on what to change in this kind of model if they have not.
 */
export function reportPosterior(
  run: Run,
  parameters: readonly Quantity[],
  {
    derived = [],
    background = [],
    advice = '',
    naming = UNNAMED,
  }: { derived?: readonly Quantity[]; background?: readonly Quantity[]; advice?: string; naming?: Naming } = {},
): PosteriorReport {
  const { chains } = run;
  const [own, others, unseen] = [parameters, derived, background].map((list) =>
    list.map((one): Diagnosed => ({ ...one, ...(one.diagnosis ?? diagnose(one.draws, chains)) })),
  );
  const all = [...others, ...own, ...unseen];
  const failed = all.filter((one) => shortfall(one) > 1).sort((a, b) => shortfall(b) - shortfall(a) || 0);
  const converged = failed.length === 0;
  const check = convergenceCheck(run, all, failed, advice);
  const { maxRhat, minEss } = extremes(own);
  const table = tableOf(
    {
      name: 'parameters',
      title: 'Parameters',
      caption: 'ESS is the smaller of the bulk and tail effective sample sizes.',
    },
    {
      name: 'Parameter',
      estimate: ['Estimate', 'number'],
      sd: ['SD', 'number'],
      ...boundHeadings(),
      rhat: ['R-hat', 'number'],
      ess: ['ESS', 'integer'],
      essBulk: ['Bulk ESS', 'integer'],
      essTail: ['Tail ESS', 'integer'],
      mcse: ['Monte Carlo error', 'number'],
    },
    own,
  );
  const views = posteriorViews(own, [...new Set([...failed.slice(0, 8), ...others, ...own])], chains);
  const missed: Item[] = converged
    ? []
    : [{ type: 'text', text: missedTargets(failed, (name) => labelOf(naming, name)) }];
  // A script is told the names as they are in the tables.
  const message = `${check.title}. ${missedTargets(failed, String)} ${check.text}`;
  return {
    parameters: own,
    converged,
    summary: {
      maxRhat: Number.isFinite(maxRhat) ? maxRhat : null,
      minEss: Number.isFinite(minEss) ? minEss : null,
      converged,
      chains,
      draws: all[0].draws.length / chains,
    },
    check,
    warnings: [
      ...(run.stopped
        ? [
            {
              code: 'stopped-early',
              message: `The run was stopped early, after ${counted(run.iterations, 'iteration')} of each chain.`,
            },
          ]
        : []),
      ...(converged ? [] : [{ code: 'not-converged', message }]),
    ],
    tables: [table, drawsTable(all, chains), ...views.tables],
    sections: [
      { title: 'Parameters', items: [views.intervals, views.densities, { type: 'table', table: 'parameters' }] },
      { title: 'Sampler', items: [...missed, views.traces, views.ranks] },
    ],
  };
}

/** How a few quantities stand while the chains are still running. */
export function previewPosterior(chains: number, quantities: readonly Quantity[]): Report {
  const all = quantities.map((one): Diagnosed => ({ ...one, ...diagnose(one.draws, chains) }));
  all.sort((a, b) => shortfall(b) - shortfall(a) || 0);
  const { maxRhat, minEss } = extremes(all);
  const { traces, tables } = posteriorViews(all, all, chains);
  const finding =
    `After ${counted(all[0].draws.length / chains, 'draw')} of each chain, the quantities shown have R-hat up to ${rhatText(maxRhat)} ` +
    `(target ${RHAT_TARGET}) and an effective sample size of ${formatInteger(minEss)} or more (target ${ESS_TARGET}).`;
  const shown = tables.filter(({ name }) => name === traces.table);
  return { findings: [finding], warnings: [], checks: [], summary: {}, tables: shown, main: traces, sections: [] };
}
