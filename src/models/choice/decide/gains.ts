// Where each instrument's gain comes from (Liu et al. 2015, tables 6 and 8).
import { drawsOf } from '../../chains';
import { isLog } from '../model/attributes';
import { isClear, summarise, summariseRatio, type Summary } from '../model/draws';
import type { Outcome } from '../estimate/fit';
import { OUTSIDE } from '../spec/read-counts';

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
  readonly elasticities?: readonly Summary[];
  /** The part that comes from each other alternative. */
  readonly sources: readonly (Summary & { readonly source: number })[];
}

export function gainsOf({ market, experiments, assessment, estimates: { draws } }: Outcome): Gain[] {
  const { alternatives } = market.utility;
  const { instruments, movers } = experiments;
  const sales = alternatives.map((_, one) => drawsOf(assessment.sales[0], one));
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

export const nameOfSource = ({ market: { utility } }: Outcome, one: number): string =>
  one === utility.outside ? OUTSIDE : utility.alternatives[one];

export const expansionOf = ({ market }: Outcome, { sources }: Gain): Summary | undefined =>
  sources.find(({ source }) => source === market.utility.outside);
