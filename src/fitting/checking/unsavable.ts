import { describeBytes, LIMITS } from '../../common/limits';
import { refuse } from '../../common/problem';
import type { Footprint } from '../kind';

export function refuseUnsavable(footprint: Footprint | undefined): void {
  if (!footprint || footprint.result <= LIMITS.unpackedResultBytes) return;
  const [size, limit] = [footprint.result, LIMITS.unpackedResultBytes].map(describeBytes);
  refuse('too-large', `The result would take about ${size}, past the limit of ${limit}. ${footprint.advice}`);
}
