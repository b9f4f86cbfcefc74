// Where each instrument's gain comes from (Liu et al. 2015, tables 6 and 8).
import { drawsOf } from '../../../fitting/posterior/chains';
import type { Assessment } from '../estimate/assess';
import type { ChoiceFit } from '../estimate/fitted';
import { isLog } from '../model/attributes';
import { type DrawSummary, isClear, spanning, summarise, summariseRatio, type Uncertainty } from '../model/draws';
import type { Utility } from '../model/utility';
import { OUTSIDE } from '../spec/read-counts';
import { householdsDiffer, responsesScaledTo } from './split-only';

/** One alternative moves one instrument. */
export interface Gain {
  readonly attribute: number;
  readonly mover: number;
  /** Whether more of it raises the mover's sales. */
  readonly helps: boolean;
  /** Whether the interval of that effect leaves out 0. If not, its sources are ratios to something that may be nothing. */
  readonly clear: boolean;
  /** Every alternative's change in each draw. */
  readonly changes: readonly Float64Array[];
  /** Every alternative's elasticity; none for a term that can be negative. */
  readonly elasticities?: readonly DrawSummary[];
  /** The part that comes from each other alternative. */
  readonly sources: readonly (DrawSummary & { readonly source: number })[];
}

function gainsIn({ market, perturbations }: ChoiceFit, assessment: Assessment, draws: Uncertainty): Gain[] {
  const { alternatives } = market.utility;
  const { instruments, movers } = perturbations;
  const sales = alternatives.map((_, one) => drawsOf(assessment.sales, one));
  return instruments.flatMap(({ attribute, relative }, i) =>
    movers.flatMap((mover, place): Gain[] => {
      const changes = alternatives.map((_, one) =>
        drawsOf(assessment.responses, (i * movers.length + place) * alternatives.length + one),
      );
      // It never uses the instrument, and 1% more of nothing is nothing.
      if (changes[mover].every((change) => change === 0)) return [];
      const own = summarise(draws, changes[mover]);
      const gain = changes[mover].map((change) => -change);
      const hasElasticity = relative || isLog(market.attributes[attribute]);
      return [
        {
          attribute,
          mover,
          changes,
          helps: own.estimate > 0,
          clear: isClear(own),
          elasticities: hasElasticity
            ? changes.map((change, one) => summariseRatio(draws, change, sales[one]))
            : undefined,
          sources: changes.flatMap((change, source) =>
            source === mover ? [] : [{ source, ...summariseRatio(draws, change, gain) }],
          ),
        },
      ];
    }),
  );
}

function widened(gains: readonly Gain[], others: readonly Gain[]): Gain[] {
  return gains.map((gain) => {
    const other = others.find(({ attribute, mover }) => attribute === gain.attribute && mover === gain.mover);
    return {
      ...gain,
      clear: gain.clear && other?.clear !== false,
      elasticities: gain.elasticities?.map((found, one) => spanning(found, other?.elasticities?.[one])),
      sources: gain.sources.map((found, i) => spanning(found, other?.sources[i])),
    };
  });
}

export function gainsOf(fitted: ChoiceFit): Gain[] {
  const { assessment, estimates, flexible, nested = [] } = fitted;
  const splits = householdsDiffer(estimates.draws)
    ? nested.map((other) => ({ ...other, assessment: responsesScaledTo(fitted, other.assessment) }))
    : nested;
  return [...(flexible ? [flexible] : []), ...splits].reduce(
    (gains, other) => widened(gains, gainsIn(fitted, other.assessment, other.draws)),
    gainsIn(fitted, assessment, estimates.draws),
  );
}

/**
 * Whether the data have a say in how much of a gain from these attributes is new to the category: by a test for spillovers, a
 * λ, or a spillover of each. Otherwise that follows from the logit's form, unless there is no rival.
 */
export function measuresGrowth(utility: Utility, tested: boolean, attributes: readonly number[]): boolean {
  const { outside, alternatives, lambdas, columns } = utility;
  const spills = (one: number): boolean => columns.some(({ attribute, spillover }) => attribute === one && spillover);
  const free = attributes.length > 0 && attributes.every(spills);
  return outside >= 0 && (tested || free || lambdas.length > 1 || alternatives.length === 2);
}

export const nameOfSource = ({ market: { utility } }: ChoiceFit, one: number): string =>
  one === utility.outside ? OUTSIDE : utility.alternatives[one];

export const expansionOf = ({ market }: ChoiceFit, { sources }: Gain): DrawSummary | undefined =>
  sources.find(({ source }) => source === market.utility.outside);
