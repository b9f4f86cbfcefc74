import { sum } from '../../../numerics/statistics';
import type { Footprint } from '../../../fitting/kind';
import type { LaunchProblem } from '../spec/prepare';

/** The finer programme with its policies, and the paths of an outlook. */
const [PROGRAMME_BYTES, OUTLOOK_BYTES] = [6e7, 3e5];
/** Of a period in the tables, while it is an object. */
const ROW_BYTES = 300;

export function footprint({ past, free, scenarios }: LaunchProblem): Footprint {
  const periods = sum(past?.series.map((one) => one.periods.length) ?? []);
  // Standard errors need every period's likelihood at two points for each pair of inputs.
  const probes = 8 * periods * free.length * (free.length + 4);
  return {
    result: OUTLOOK_BYTES * (1 + scenarios.length) + ROW_BYTES * periods,
    thread: PROGRAMME_BYTES + probes,
    advice: 'Use fewer past products or periods, or give more of the inputs.',
  };
}
