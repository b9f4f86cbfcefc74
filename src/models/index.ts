import { advertising } from './advertising';
import { demand } from './demand';
import type { ModelKind } from './kind';
import { launch } from './launch';
import { network } from './network';

export const KINDS: readonly ModelKind[] = [network, advertising, demand, launch];
