// One fit of a kind: of a whole spec, or of one group.
import type { Problem } from '../common/problem';
import { listed } from '../common/words';
import type { Warning } from '../report/report';
import type { Ready } from './checking/check-spec';
import { contextOf, type RoundRunner, type Watcher } from './fit-context';
import type { Fitted } from './kind';

export function warningOf({ code, message, place }: Problem): Warning {
  return { code, message: place ? `${message} (${place.file}, line ${place.line})` : message };
}

const STOPPED = 'stopped-early';

/** One warning: what the kind says of the stop, and then what is missing. */
function markedAsStopped(warnings: readonly Warning[], missing: readonly string[]): Warning[] {
  const own = warnings.find(({ code }) => code === STOPPED);
  const skipped =
    missing.length > 0 ? ` It skipped ${listed(missing, { most: Infinity })}. Run it again for the whole result.` : '';
  const message = (own?.message ?? 'The run was stopped early.') + skipped;
  return [{ code: STOPPED, message }, ...warnings.filter((warning) => warning !== own)];
}

/** The warnings of the checks go into the report, for a reader who never sees the spec. */
export async function fitOnce(
  { kind, seed, naming, prepared }: Ready,
  warnings: readonly Problem[],
  run: RoundRunner,
  watcher: Watcher,
): Promise<Fitted> {
  let stopped = false;
  const skipped = new Set<string>();
  function stopping(...work: string[]): boolean {
    stopped ||= watcher.stopping();
    if (stopped) for (const part of work) skipped.add(part);
    return stopped;
  }
  const { report, state } = await kind.fit(prepared, { ...contextOf(seed, run, watcher, naming), stopping });
  const all = [...warnings.map(warningOf), ...report.warnings];
  const said = stopped ? markedAsStopped(all, [...skipped]) : all;
  return { report: { ...report, naming, warnings: said }, state };
}
