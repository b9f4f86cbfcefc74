import { refuse, warning } from '../../../common/problem';
import { quoted } from '../../../common/words';
import type { PrepareContext } from '../../../fitting/kind';
import { isMoney } from '../../../fitting/starter/media-names';
import { rankOf, ROLES } from '../../../fitting/starter/roles';
import type { Problem } from '../model/problem';
import { briefOf, briefOfTest } from './read-design';
import { readSales } from './read-sales';
import { cellOf, readTests } from './read-tests';
import type { Settings } from './schema';

/** Tests that the data reach into are measured. Without any, the next one is planned. */
export function prepare(settings: Settings, context: PrepareContext): Problem {
  const data = readSales(settings, context);
  const { calendar, frame } = data;
  const { label } = settings.data.values.sales;
  const inMoney = isMoney(label) || rankOf(ROLES.revenue, label) !== undefined;
  const names = { regions: data.names, sales: label, unit: calendar.unit, inMoney };
  const tests = readTests(settings, data);
  const begun = tests.filter(({ start }) => start < calendar.length);
  for (const { block, name } of tests.filter((test) => !begun.includes(test))) {
    const message = `The data end with ${calendar.labelOf(calendar.length - 1)}, before ${block.label.text ? quoted(name) : 'the test'} starts. Once they reach into it, a run measures it.`;
    context.report(warning('test-not-begun', message, { span: block.spanOf('periods') }));
  }
  if (begun.length > 0) return { names, cells: frame.readEach(begun, (test) => cellOf(test, tests, settings, data)) };
  const next = tests.at(0);
  if (settings.design) return { names, brief: briefOf(settings.design, settings, data, next?.block.label.text ?? '') };
  if (next) return { names, brief: briefOfTest(next, settings, data) };
  return refuse('missing-block', 'Add a test block to measure a test, or a design block to plan one.', {
    span: settings.data.span,
    fixes: [{ title: 'Plan a test: add a design block', change: { block: 'design {\n  lift = 0.05\n}' } }],
  });
}
