// Each household's logit likelihood at one set of tastes. A survey shows the same profiles and tasks again and again, so each is kept once.
import { sum } from '../../../../numerics/statistics';
import type { ChoiceModel } from '../../model/model';
import { householdCount, occasionCount, type Occasions, weightOf } from '../../model/occasions';
import { designOf } from '../../model/utility';

/** The distinct sets of profiles that were on offer, and the rows that were chosen from them. */
interface Picks {
  readonly menuStarts: Int32Array;
  readonly menuProfiles: Int32Array;
  /** Each household's first pick, and at last their number. */
  readonly firstPicks: Int32Array;
  readonly pickMenus: Int32Array;
  readonly pickProfiles: Int32Array;
  readonly pickCounts: Float64Array;
}

export interface PanelRows extends Pick<Occasions, 'householdStarts' | 'starts' | 'counts'>, Picks {
  /** The coefficients. */
  readonly size: number;
  /** The distinct rows of the design, intercepts included, each column over its scale. */
  readonly profiles: Float64Array;
  readonly profileOf: Int32Array;
  readonly scales: Float64Array;
  /** The choices made on each occasion. */
  readonly totals: Float64Array;
  /** Each household's. They add up to the effective number of households. */
  readonly weights: Float64Array;
}

/** Of a column about its occasions' means. */
function spreadWithin({ starts }: Occasions, values: Float64Array): number {
  let squares = 0;
  for (let t = 0; t + 1 < starts.length; t++) {
    const own = values.subarray(starts[t], starts[t + 1]);
    const centre = sum(own) / own.length;
    for (let j = 0; j < own.length; j++) squares += (own[j] - centre) ** 2;
  }
  return Math.sqrt(squares / (values.length - starts.length + 1)) || 1;
}

function picksOf({ householdStarts, starts }: Occasions, profileOf: Int32Array, counts: Float64Array): Picks {
  const menus = new Map<string, number>();
  const [menuStarts, menuProfiles, firstPicks, pickMenus, picked]: number[][] = [[0], [], [0], [], []];
  for (let h = 0; h + 1 < householdStarts.length; h++) {
    for (let t = householdStarts[h]; t < householdStarts[h + 1]; t++) {
      const own = profileOf.subarray(starts[t], starts[t + 1]);
      const key = own.join();
      const menu = menus.get(key) ?? menus.size;
      if (menu === menus.size) {
        menus.set(key, menu);
        menuStarts.push(menuProfiles.push(...own));
      }
      for (let row = starts[t]; row < starts[t + 1]; row++) if (counts[row] > 0) pickMenus[picked.push(row) - 1] = menu;
    }
    firstPicks.push(picked.length);
  }
  return {
    menuStarts: Int32Array.from(menuStarts),
    menuProfiles: Int32Array.from(menuProfiles),
    firstPicks: Int32Array.from(firstPicks),
    pickMenus: Int32Array.from(pickMenus),
    pickProfiles: Int32Array.from(picked, (row) => profileOf[row]),
    pickCounts: Float64Array.from(picked, (row) => counts[row]),
  };
}

/** `inCounts` says that the counts hold the households' weights already. */
export function panelRows(
  { occasions, utility, coefficients }: ChoiceModel,
  given?: Float64Array,
  inCounts = false,
): PanelRows {
  const { householdStarts, starts, alternatives } = occasions;
  const size = coefficients.length;
  const columns = designOf(occasions, utility);
  for (let k = columns.length; k < size; k++)
    columns.push(Float64Array.from(alternatives, (one) => Number(utility.intercepts[one] === k)));
  const scales = Float64Array.from(columns, (values) => spreadWithin(occasions, values));
  let profileOf = new Int32Array(alternatives.length);
  for (const values of columns) {
    const [levels, crossed] = [new Map<number, number>(), new Map<number, number>()];
    const codeIn = (codes: Map<number, number>, key: number): number =>
      codes.get(key) ?? codes.set(key, codes.size).size - 1;
    profileOf = profileOf.map((code, row) => codeIn(crossed, codeIn(levels, values[row]) * values.length + code));
  }
  const profiles = new Float64Array(size * (profileOf.reduce((a, b) => Math.max(a, b)) + 1));
  columns.forEach((values, k) =>
    profileOf.forEach((profile, row) => (profiles[profile * size + k] = values[row] / scales[k])),
  );

  const counts = occasions.counts.slice();
  if (given && inCounts)
    given.forEach((weight, h) => {
      for (let row = starts[householdStarts[h]]; row < starts[householdStarts[h + 1]]; row++) counts[row] /= weight;
    });
  const totals = new Float64Array(occasionCount(occasions)).map((_, t) => weightOf({ ...occasions, counts }, t));
  const raw = given ?? new Float64Array(householdCount(occasions)).fill(1);
  const effective = sum(raw) / sum(raw.map((weight) => weight * weight));
  return {
    size,
    profiles,
    profileOf,
    scales,
    householdStarts,
    starts,
    counts,
    totals,
    ...picksOf(occasions, profileOf, counts),
    weights: raw.map((weight) => weight * effective),
  };
}

/** Keeps exp() within range, whatever a search tries. */
const MOST_UTILITY = 250;

export class PanelLogit {
  /** Each household's, after `evaluate`. */
  private readonly logLikelihoods: Float64Array;
  /** By profile. */
  private readonly utilities: Float64Array;
  private readonly attractions: Float64Array;
  private readonly residuals: Float64Array;
  /** By menu: its sum of attractions, the log of that, and the choices made from it. */
  private readonly sums: Float64Array;
  private readonly logSums: Float64Array;
  private readonly demand: Float64Array;

  constructor(private readonly rows: PanelRows) {
    const [profiles, menus] = [rows.profiles.length / rows.size, rows.menuStarts.length - 1];
    [this.utilities, this.attractions, this.residuals] = [0, 0, 0].map(() => new Float64Array(profiles));
    [this.sums, this.logSums, this.demand] = [0, 0, 0].map(() => new Float64Array(menus));
    this.logLikelihoods = new Float64Array(rows.weights.length);
  }

  /** The tastes are of the scaled columns. */
  evaluate(tastes: Float64Array, only?: readonly number[]): Float64Array {
    const { utilities, attractions, logLikelihoods, logSums } = this;
    const { size, profiles, firstPicks, pickMenus, pickProfiles, pickCounts } = this.rows;
    for (let p = 0; p < utilities.length; p++) {
      let utility = 0;
      for (let k = 0; k < size; k++) utility += tastes[k] * profiles[p * size + k];
      utilities[p] = Math.max(-MOST_UTILITY, Math.min(MOST_UTILITY, utility));
      attractions[p] = Math.exp(utilities[p]);
    }
    logSums.fill(Infinity);
    for (let i = 0, count = only?.length ?? logLikelihoods.length; i < count; i++) {
      const h = only ? only[i] : i;
      let value = 0;
      for (let pick = firstPicks[h], end = firstPicks[h + 1]; pick < end; pick++) {
        const menu = pickMenus[pick];
        if (logSums[menu] === Infinity) this.addUp(menu);
        value += pickCounts[pick] * (utilities[pickProfiles[pick]] - logSums[menu]);
      }
      logLikelihoods[h] = value;
    }
    return logLikelihoods;
  }

  /** After `evaluate`: adds the slopes of the households' log likelihoods, each times its factor. */
  addSlopes(factors: Float64Array, slopes: Float64Array): void {
    const { attractions, sums, demand, residuals } = this;
    const { size, profiles, menuStarts, menuProfiles, firstPicks, pickMenus, pickProfiles, pickCounts } = this.rows;
    residuals.fill(0);
    demand.fill(0);
    for (let h = 0; h < factors.length; h++) {
      for (let pick = firstPicks[h], end = firstPicks[h + 1]; pick < end; pick++) {
        residuals[pickProfiles[pick]] += factors[h] * pickCounts[pick];
        demand[pickMenus[pick]] += factors[h] * pickCounts[pick];
      }
    }
    for (let menu = 0; menu < demand.length; menu++) {
      const rate = demand[menu] && demand[menu] / sums[menu];
      for (let at = menuStarts[menu], end = menuStarts[menu + 1]; at < end; at++)
        residuals[menuProfiles[at]] -= rate * attractions[menuProfiles[at]];
    }
    for (let k = 0; k < size; k++) {
      let slope = 0;
      for (let p = 0; p < residuals.length; p++) slope += residuals[p] * profiles[p * size + k];
      slopes[k] += slope;
    }
  }

  private addUp(menu: number): void {
    const { menuStarts, menuProfiles } = this.rows;
    let total = 0;
    for (let at = menuStarts[menu]; at < menuStarts[menu + 1]; at++) total += this.attractions[menuProfiles[at]];
    this.sums[menu] = total;
    this.logSums[menu] = Math.log(total);
  }
}

/** One household's log likelihood at tastes of its own, with its slopes and its information. */
export class HouseholdLogit {
  readonly slopes: Float64Array;
  /** The lower triangle. */
  readonly information: Float64Array;
  private readonly mean: Float64Array;
  private readonly gaps: Float64Array;
  private readonly chances: number[] = [];

  constructor(private readonly rows: PanelRows) {
    [this.slopes, this.mean, this.gaps] = [0, 0, 0].map(() => new Float64Array(rows.size));
    this.information = new Float64Array(rows.size ** 2);
  }

  evaluate(h: number, tastes: Float64Array): number {
    const { slopes, information, mean, gaps, chances } = this;
    const { size, profiles, profileOf, householdStarts, starts, counts, totals } = this.rows;
    let value = 0;
    slopes.fill(0);
    information.fill(0);
    for (let t = householdStarts[h]; t < householdStarts[h + 1]; t++) {
      const first = starts[t];
      const shown = starts[t + 1] - first;
      let total = 0;
      for (let j = 0; j < shown; j++) {
        const at = profileOf[first + j] * size;
        let utility = 0;
        for (let k = 0; k < size; k++) utility += tastes[k] * profiles[at + k];
        utility = Math.max(-MOST_UTILITY, Math.min(MOST_UTILITY, utility));
        value += counts[first + j] * utility;
        total += chances[j] = Math.exp(utility);
      }
      value -= totals[t] * Math.log(total);
      mean.fill(0);
      for (let j = 0; j < shown; j++) {
        const at = profileOf[first + j] * size;
        const chance = (chances[j] /= total);
        for (let k = 0; k < size; k++) mean[k] += chance * profiles[at + k];
      }
      for (let j = 0; j < shown; j++) {
        const at = profileOf[first + j] * size;
        for (let k = 0; k < size; k++) {
          gaps[k] = profiles[at + k] - mean[k];
          slopes[k] += counts[first + j] * gaps[k];
          const part = totals[t] * chances[j] * gaps[k];
          for (let l = 0; l <= k; l++) information[k * size + l] += part * gaps[l];
        }
      }
    }
    return value;
  }
}
