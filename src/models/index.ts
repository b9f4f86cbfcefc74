import { advertising } from './advertising';
import { cannibalization } from './cannibalization';
import { choice } from './choice';
import { demand } from './demand';
import { experiment } from './experiment';
import type { ModelKind } from '../fitting/kind';
import { launch } from './launch';
import { network } from './network';

export const KINDS: readonly ModelKind[] = [network, cannibalization, choice, advertising, demand, launch, experiment];
