// Selection frequencies: how often a link is found again when periods are resampled, the same ones in every store.
import { Arena } from '../../../../numerics/arena';
import type { Random } from '../../../../numerics/random';
import { usablePeriods } from '../../model/design';
import type { LaggedLink } from '../../model/links';
import { placeOf, SALES } from '../../model/panel';
import { type NetworkModel, storeGroups, VarSample } from '../../model/sample';
import type { VarFit } from '../../model/var';
import { designOf, refitter } from '../var/fit-var';

export interface SelectionCounts {
  /** For each link, the resamples in which most stores have it. */
  readonly inMost: Int32Array;
  /** For each link and VAR, the resamples in which that VAR has it. */
  readonly inEach: Int32Array;
}

export function countSelections(
  { model, fits, links }: { model: NetworkModel; fits: readonly VarFit[]; links: readonly LaggedLink[] },
  resamples: number,
  random: Random,
): SelectionCounts {
  const groups = storeGroups(model);
  const samples = groups.map((stores) => new VarSample(model, stores));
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
  const arena = new Arena();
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
      const { coefficients } = refit(designOf(series, fit, estimation, periods, arena));
      places.forEach((place, link) => {
        if (place < 0 || !coefficients.subarray(place, place + fit.lags).some(Boolean)) return;
        votes[draw][link]++;
        inEach[link * groups.length + group]++;
      });
      arena.reset();
    });
  });
  const inMost = Int32Array.from(links, (_, link) => votes.filter((vote) => vote[link] > groups.length / 2).length);
  return { inMost, inEach };
}
