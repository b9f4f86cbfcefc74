// How often a link is found again when the periods are drawn anew, with replacement and the same in every store.
import type { Random } from '../../../../numerics/random';
import { withScratch } from '../../../../numerics/scratch';
import type { Link } from '../../model/links';
import { placeOf, SALES } from '../../model/panel';
import { type Model, Sample, storeGroups } from '../../model/sample';
import { usablePeriods } from '../../model/design';
import { designOf, refitter, type VarFit } from '../var/estimate';

export interface Survivals {
  /** For each link, the resamples in which most stores have it. */
  readonly inMost: Int32Array;
  /** For each link and VAR, the resamples in which that VAR has it. */
  readonly inEach: Int32Array;
}

export function countSurvivals(
  { model, fits, links }: { model: Model; fits: readonly VarFit[]; links: readonly Link[] },
  resamples: number,
  random: Random,
): Survivals {
  const groups = storeGroups(model);
  const samples = groups.map((stores) => new Sample(model, stores));
  const usable = samples.map(({ series }, i) => usablePeriods(series, fits[i].lags));
  const stride = model.panel.timeline.length;
  const anywhere = [...new Set(usable.flat().map((period) => period % stride))];
  const draws = Array.from({ length: resamples }, () => {
    const times = new Int32Array(stride);
    for (let i = 0; i < anywhere.length; i++) times[anywhere[random.integer(anywhere.length)]]++;
    return times;
  });

  const votes = draws.map(() => new Int32Array(links.length));
  const inEach = new Int32Array(links.length * groups.length);
  samples.forEach(({ ids, series, estimation }, group) => {
    const fit = fits[group];
    const refit = refitter(fit, estimation);
    const places = links.map(({ variable, from, to }) => {
      const [source, target] = [placeOf(ids, variable, from), placeOf(ids, SALES, to)];
      return source < 0 || target < 0 ? -1 : (target * fit.size + source) * fit.lags;
    });
    draws.forEach((times, draw) => {
      const periods = usable[group].flatMap((period) => new Array<number>(times[period % stride]).fill(period));
      if (periods.length === 0) return;
      withScratch(() => {
        const { coefficients } = refit(designOf(series, fit, estimation, periods));
        places.forEach((place, link) => {
          if (place < 0 || !coefficients.subarray(place, place + fit.lags).some(Boolean)) return;
          votes[draw][link]++;
          inEach[link * groups.length + group]++;
        });
      });
    });
  });
  const inMost = Int32Array.from(links, (_, link) => votes.filter((vote) => vote[link] > groups.length / 2).length);
  return { inMost, inEach };
}
