// Small-sample corrections. The sandwich is right in the limit. With many fixed effects, or few clusters for the instruments, it is too small.
import { fTail, normalQuantile, tQuantile } from '../../../numerics/distributions';
import type { Factor } from '../../../numerics/fixed-effects';
import { sum } from '../../../numerics/statistics';
import { isConstantWithin, type IvDesign } from '../model/design';

/** How many independent observations there are. */
const clusterCount = ({ basis, cluster }: IvDesign): number => cluster?.count ?? basis[0].length;

/** The true variance over the sandwich's, as fitting takes up part of the errors. Effects nested in clusters do not count. */
export function smallSampleFactor({ factors, regressors, basis }: IvDesign, cluster: Factor | undefined): number {
  const across = factors.filter((factor) => !cluster || !isConstantWithin(factor, cluster.codes));
  const rows = basis[0].length;
  return rows / (rows - sum(across.map(({ count }) => count - 1)) - regressors.length);
}

/**
 * The critical value of a 90% interval, in standard errors. A second step fits its weights to the same clusters,
 * which is a regression of their scores on those of the spare instruments. So it has that regression's degrees of
 * freedom, and its leverage, J over the number of clusters.
 */
export function criticalValue(design: IvDesign, weighted = { degrees: 0, statistic: 0 }): number {
  const groups = clusterCount(design);
  const degrees = groups - 1 - weighted.degrees;
  const leverage = (weighted.statistic || 0) / groups;
  return (
    tQuantile(0.95, degrees) *
    Math.sqrt((smallSampleFactor(design, design.cluster) * (1 + leverage) * groups) / degrees)
  );
}

/**
 * How many times as wide as the usual interval that of Anderson and Rubin (1949) is, for one instrument with this F
 * and a bias of unknown sign. From an F of 2.7 down it has no ends, and this is then 10.
 */
export const weakInstrumentFactor = (f: number): number =>
  1 / Math.sqrt(Math.max(0.01, 1 - normalQuantile(0.95) ** 2 / f) || 1);

/** J is Hotelling's T² of the clusters' scores, and only in the limit a chi-square. */
export function overidentificationTail(design: IvDesign, statistic: number, degrees: number): number {
  const groups = clusterCount(design);
  const scaled = (statistic * (groups - degrees)) / (groups * degrees * smallSampleFactor(design, design.cluster));
  return fTail(scaled, degrees, groups - degrees);
}
