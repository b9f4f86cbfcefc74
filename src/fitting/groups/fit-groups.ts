// Fits every group of a spec with `by`, several at a time. One that fails does not stop the others.
import { messageOf, Refusal } from '../../common/problem';
import { listed, quoted } from '../../common/words';
import { packGroup } from '../../report/archive';
import type { PackedGroup, Report } from '../../report/report';
import { validReport } from '../../report/result-schema';
import type { Ready, ReadyGroup } from '../checking/check-spec';
import { compareGroups, type Ending } from './compare-groups';
import type { RoundRunner, Watcher } from '../fit-context';
import { fitOnce, warningOf } from '../fit-once';
import type { Fitted } from '../kind';

/** Node reads no file of more than 2 GB at once. */
const MOST_PACKED_BYTES = 1.5 * 2 ** 30;

type Finished = Ending & { packed?: PackedGroup; thrown?: unknown };

function causeOf(thrown: unknown): string {
  if (thrown instanceof Refusal) return warningOf(thrown.problem).message;
  return `Demandlab failed, through no fault of your files: ${messageOf(thrown).split('\n')[0]}`;
}

/** Only what the comparison reads stays unpacked. */
const slimmed = (report: Report): Report => ({
  ...report,
  tables: report.tables.map((table) => (table.bulky ? { ...table, columns: [] } : table)),
});

/** `limit` may change as the work goes on, as workers join a queue or leave it. */
function eachLimited(count: number, limit: () => number, work: (place: number) => Promise<void>): Promise<void> {
  return new Promise((resolve, reject) => {
    let [next, running] = [0, 0];
    function fill(): void {
      for (; next < count && running < Math.max(1, limit()); running++) {
        work(next++).then(
          () => (running--, fill()),
          (thrown: Error) => ((next = count), reject(thrown)),
        );
      }
      if (running === 0) resolve();
    }
    fill();
  });
}

export async function fitGroups(
  ready: Ready,
  { by, groups }: NonNullable<Ready['grouping']>,
  run: RoundRunner,
  watcher: Watcher,
  mostBytes = MOST_PACKED_BYTES,
): Promise<Fitted & { readonly groups: readonly PackedGroup[] }> {
  const finished = new Array<Finished | undefined>(groups.length).fill(undefined);
  const stage = `Fitting each ${listed(by)}`;
  let [done, settled, bytes] = [0, 0, 0];

  async function fitGroup({ prepared, problems }: ReadyGroup, place: number): Promise<Finished> {
    let reached = 0;
    const reach = (fraction: number): void => {
      // Tasks of a group that has failed may still end.
      if (fraction < reached) return;
      done += fraction - reached;
      reached = fraction;
      watcher.progress?.(stage, Math.min(1, done / groups.length));
    };
    try {
      const error = problems.find(({ severity }) => severity === 'error');
      if (error) throw new Refusal(error);
      if (watcher.stopping()) return { status: 'skipped' };
      const fit = await fitOnce(
        { ...ready, prepared },
        problems,
        (round, key, onDone) => run(round, { ...key, group: place }, onDone),
        { preview: () => undefined, stopping: () => watcher.stopping(), progress: (_, fraction) => reach(fraction) },
      );
      validReport(fit.report);
      return { status: 'fitted', report: slimmed(fit.report), saved: true, packed: packGroup(groups[place].name, fit) };
    } catch (thrown) {
      return { status: 'failed', cause: causeOf(thrown), thrown };
    } finally {
      reach(1);
    }
  }

  /** In the groups' order, so that which of them fit in the file does not depend on timing. */
  function settle(): void {
    for (let one; (one = finished.at(settled)); settled++) {
      if (one.status !== 'fitted' || (bytes += one.packed?.bytes.length ?? 0) <= mostBytes) continue;
      finished[settled] = { ...one, saved: false, packed: undefined };
    }
  }

  const compare = (): Report =>
    compareGroups(
      by,
      groups.map((group, place) => ({ ...group, ...(finished[place] ?? { status: 'skipped' }) })),
      ready.naming,
    );
  await eachLimited(groups.length, watcher.groupsAtOnce ?? (() => 1), async (place) => {
    const one = (finished[place] = await fitGroup(groups[place], place));
    settle();
    if (one.status === 'fitted') watcher.preview(compare);
  });

  if (finished.every((one) => one?.status === 'failed')) {
    const { thrown } = finished[0] ?? {};
    if (!(thrown instanceof Refusal)) throw thrown;
    const message = `No group could be fitted. In ${quoted(groups[0].name)}: ${thrown.message}`;
    throw new Refusal({ ...thrown.problem, message });
  }
  return {
    report: compare(),
    state: { version: 0, value: null },
    groups: finished.flatMap((one) => one?.packed ?? []),
  };
}
