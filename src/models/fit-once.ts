// One fit of a kind: of a whole spec, or of one group.
import type { Problem } from '../common/problem';
import type { Warning } from '../report/report';
import type { Ready } from './check-spec';
import { contextOf, type RoundRunner, type Watcher } from './fit-context';
import type { Fitted } from './kind';

export function warningOf({ code, message, place }: Problem): Warning {
  return { code, message: place ? `${message} (${place.file}, line ${place.line})` : message };
}

const STOPPED: Warning = {
  code: 'stopped-early',
  message: 'The run was stopped early, so some of its tests and comparisons are left out. Run it again to get them.',
};

/** The warnings of the checks go into the report, for a reader who never sees the spec. */
export async function fitOnce(
  { kind, seed, prepared }: Ready,
  warnings: readonly Problem[],
  run: RoundRunner,
  watcher: Watcher,
): Promise<Fitted> {
  let stopped = false;
  const stopping = (): boolean => (stopped ||= watcher.stopping());
  const { report, state } = await kind.fit(prepared, { ...contextOf(seed, run, watcher), stopping });
  const unsaid = stopped && !report.warnings.some(({ code }) => code === STOPPED.code) ? [STOPPED] : [];
  return { report: { ...report, warnings: [...warnings.map(warningOf), ...unsaid, ...report.warnings] }, state };
}
