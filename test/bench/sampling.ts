// Compares two samplers of one posterior. Both sides' draws are judged by the same diagnostics.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { diagnose } from '../../src/inference/mcmc/diagnostics';
import { mean, sum } from '../../src/numerics/statistics';
import { compiled } from './install';
import { type Check, duration, memory, short } from './line';
import { folder, metered, ours, saved } from './meter';
import type { Spec } from './ours/job';

export interface Sampled {
  readonly seconds: number;
  readonly megabytes: number;
  readonly parameters: readonly { name: string; estimate: number; ess: number; mcse: number }[];
}

/** The rounds of a fit's main chains: the first that run chains, up to the first that does something else. */
export function chainRounds(rounds: any[]) {
  const rest = rounds.slice(rounds.findIndex(({ task }) => task.endsWith('.chain')));
  const end = rest.findIndex(({ task }) => task !== rest[0].task);
  return end < 0 ? rest : rest.slice(0, end);
}

/** Its seconds run from the start of the fit, with nothing yet compiled, to the last draw. */
export function sampleOurs(spec: Spec): Sampled & { rounds: any[] } {
  const fit = ours('fit', { spec });
  const rounds = chainRounds(fit.rounds);
  return { ...fit, rounds, seconds: rounds.at(-1).ended };
}

/** Each has its draws chain after chain. */
export const diagnosed = (draws: Record<string, ArrayLike<number>>, chains: number) =>
  Object.entries(draws).map(([name, values]) => ({ name, ...diagnose(Float64Array.from(values), chains) }));

/** CmdStan's output, by column, and what the process used. */
export function stan(model: string, data: object, args: string[], seed = 1) {
  const output = join(folder, 'stan.csv');
  const rest = ['data', `file=${saved(data)}`, 'random', `seed=${seed}`, 'output', `file=${output}`, 'sig_figs=15'];
  const usage = metered(compiled(model), [...args, ...rest]);
  const [names, ...rows] = readFileSync(output, 'utf8')
    .split('\n')
    .filter((line) => line !== '' && !line.startsWith('#'))
    .map((line) => line.split(','));
  return { ...usage, columns: Object.fromEntries(names.map((name, k) => [name, rows.map((row) => Number(row[k]))])) };
}

export const leastEss = ({ parameters }: Pick<Sampled, 'parameters'>) =>
  Math.min(...parameters.map(({ ess }) => ess ?? Infinity));

/** The smallest of many ESS is noisy, so quick fits are repeated with other seeds. */
export const SEEDS = [1, 2, 3];

/** Independent runs as one. Each run's smallest ESS counts, as a user would see it. */
export function together(runs: readonly Sampled[]): Sampled {
  const ess = sum(runs.map(leastEss));
  return {
    seconds: sum(runs.map(({ seconds }) => seconds)),
    megabytes: Math.max(...runs.map(({ megabytes }) => megabytes)),
    parameters: runs[0].parameters.map(({ name }, k) => ({
      name,
      ess,
      estimate: mean(runs.map(({ parameters }) => parameters[k].estimate)),
      mcse: Math.hypot(...runs.map(({ parameters }) => parameters[k].mcse)) / runs.length,
    })),
  };
}

export const efficiency = (run: Sampled) => leastEss(run) / run.seconds;

export const describeRun = (run: Sampled) =>
  `${short(efficiency(run))} ESS/s (${short(leastEss(run))} in ${duration(run.seconds)}), ${memory(run)}`;

/** Among a hundred means, a gap of four standard errors comes by chance about once in a hundred runs. */
export function samePosterior(own: Sampled, theirs: Sampled): Check {
  const gaps = theirs.parameters.map(({ name, estimate, mcse }) => {
    const found = own.parameters.find((one) => one.name === name);
    if (!found) throw new Error(`Our fit has no parameter ${name}.`);
    return Math.abs(found.estimate - estimate) / Math.hypot(found.mcse, mcse);
  });
  const largest = Math.max(...gaps);
  const agrees = largest < 4 && gaps.length === own.parameters.length;
  return {
    agrees,
    text: `${gaps.length} of ${own.parameters.length} means, within ${largest.toFixed(1)} Monte Carlo errors`,
  };
}
