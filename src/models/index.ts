import type { ModelKind } from './kind';
import { launch } from './launch';
import { network } from './network';

export const KINDS: readonly ModelKind[] = [network, launch];
