import type { Span } from '../../common/problem';
import { listed } from '../../common/words';
import type { Tree } from '../tree';

/** How the saved result stands to the spec and the data as they are now. */
export type Freshness =
  | { readonly state: 'none' | 'unreadable' }
  | {
      readonly state: 'saved';
      readonly specChanged: boolean;
      readonly changedFiles: readonly string[];
      readonly stopped?: boolean;
    };

export interface Lens {
  readonly span: Span;
  readonly title: string;
  readonly action: 'run' | 'open' | 'none';
}

export function lenses({ header }: Tree, freshness: Freshness): Lens[] {
  if (!header) return [];
  const lens = (title: string, action: Lens['action']): Lens => ({ span: header.span, title, action });
  const run = lens('Run', 'run');
  if (freshness.state === 'none') return [run];
  if (freshness.state !== 'saved') return [run, lens('The saved result cannot be read', 'open')];
  // In a lens, $(name) would be drawn as an icon.
  const changed = [
    ...(freshness.specChanged ? ['the spec'] : []),
    ...freshness.changedFiles.map((file) => file.replaceAll('$(', '\\$(')),
  ];
  const current = freshness.stopped ? 'Stopped early: run again for the whole result' : 'Up to date';
  const state = changed.length > 0 ? `Out of date: ${listed(changed)} changed` : current;
  return [run, lens('Open result', 'open'), lens(state, 'none')];
}
