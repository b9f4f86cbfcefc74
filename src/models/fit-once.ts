// One fit of a kind: of a whole spec, or of one group.
import type { Problem } from '../common/problem';
import type { Warning } from '../report/report';
import type { Ready } from './check-spec';
import { contextOf, type RoundRunner, type Watcher } from './fit-context';
import type { Fitted } from './kind';

export function warningOf({ code, message, place }: Problem): Warning {
  return { code, message: place ? `${message} (${place.file}, line ${place.line})` : message };
}

/** The warnings of the checks go into the report, for a reader who never sees the spec. */
export async function fitOnce(
  { kind, seed, prepared }: Ready,
  warnings: readonly Problem[],
  run: RoundRunner,
  watcher: Watcher,
): Promise<Fitted> {
  const { report, state } = await kind.fit(prepared, contextOf(seed, run, watcher));
  return { report: { ...report, warnings: [...warnings.map(warningOf), ...report.warnings] }, state };
}
