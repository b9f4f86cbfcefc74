import type { ModelKind } from './kind';
import { network } from './network';

export const KINDS: readonly ModelKind[] = [network];
