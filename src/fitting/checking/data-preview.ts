// "Preview Data": whatever a kind asks of its data while it prepares, drawn. So it needs no code for any one kind.
import type { Problem } from '../../common/problem';
import { counted, listed } from '../../common/words';
import type { Frame } from '../../language/frame';
import type { Layout } from '../../language/layout';
import type { Files } from '../../language/load-tables';
import type { Report } from '../../report/report';
import { checkSpec } from './check-spec';
import { describeSeen, type Seen } from './data-views';
import type { ModelKind } from '../kind';
import { readSpec } from './read-spec';

function watched(frame: Frame, block: string, layout: Layout, all: Seen[]): Frame {
  const keys = layout.keys
    .filter((term) => term !== undefined)
    .map((term) => ({ name: term.label, ...frame.labels(term) }));
  const seen: Seen = { block, frame, keys, period: layout.period?.label, numbers: new Map() };
  all.push(seen);
  const numbers = frame.numbers.bind(frame);
  frame.numbers = (term, options) => {
    const values = numbers(term, options);
    // The kind may go on to rescale its own copy.
    if (term.expr.kind !== 'number' && !seen.numbers.has(term.label)) seen.numbers.set(term.label, values.slice());
    return values;
  };
  return frame;
}

function overview({ frame, keys, period }: Seen): string {
  const across = keys.map(({ name, names }) => `${counted(names.length, 'value')} of ${name}`);
  const calendar = period === undefined ? undefined : frame.calendar;
  const time =
    calendar &&
    `${counted(calendar.length, calendar.unit)} from ${calendar.labelOf(0)} to ${calendar.labelOf(calendar.length - 1)}`;
  return `The model sees ${counted(frame.rows, 'row')} of ${frame.file}: ${listed([...across, ...(time ? [time] : [])])}.`;
}

/** Shows as much as could be read, also of a spec with errors. */
export async function previewData(text: string, kinds: readonly ModelKind[], files: Files): Promise<Report> {
  const all: Seen[] = [];
  const watching = kinds.map((kind): ModelKind => ({
    ...kind,
    prepare: (settings, context) =>
      kind.prepare(settings, {
        ...context,
        frame: (block, layout) => watched(context.frame(block, layout), block.name, layout, all),
      }),
  }));
  const { problems, ready } = await checkSpec(readSpec(text, watching), files);
  const shown = all.filter(
    (seen, at) => all.findIndex(({ frame, block }) => block === seen.block && frame.file === seen.frame.file) === at,
  );
  const views = shown.map((seen, at) => describeSeen(seen, at === 0 ? '' : `${seen.block}${at}-`));
  const nothing = ready ? 'This model reads no data.' : 'There is nothing to show until the errors below are mended.';
  const located = ({ message, place }: Problem): string =>
    place ? `${message} (${place.file}, line ${place.line})` : message;
  const [main, ...others] = views[0]?.figures ?? [];
  return {
    findings: shown.length > 0 ? shown.map(overview) : [nothing],
    checks: problems
      .filter(({ severity }) => severity === 'error')
      .map((problem) => ({ verdict: 'bad', title: 'Cannot be run', text: located(problem) })),
    warnings: problems
      .filter(({ severity }) => severity === 'warning')
      .map((problem) => ({ code: problem.code, message: located(problem) })),
    summary: {},
    tables: views.flatMap(({ tables }) => tables),
    main,
    sections: views.flatMap(({ figures, columns, rows }, at) =>
      at === 0
        ? [
            { title: 'Columns', items: [columns, ...others] },
            { title: 'Rows', items: [rows] },
          ]
        : [{ title: shown[at].frame.file, items: [...figures, columns, rows] }],
    ),
  };
}
