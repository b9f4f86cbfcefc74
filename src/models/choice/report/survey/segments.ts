// A survey's segments, with their part-worths and importances.
import { BOUNDS, intervalHeadings } from '../../../../report/intervals';
import { labelOf } from '../../../../report/naming';
import { merged, type Part } from '../../../../report/parts';
import type { Item } from '../../../../report/report';
import { tableOf } from '../../../../report/table';
import { levelInWords } from '../../decide/market/words';
import { importancesOf } from '../../estimate/survey/importances';
import { withinSegment } from '../../model/survey/tastes';
import { CLASS_DETAIL, reportClasses, SEGMENTS } from '../classes/classes';
import { averageOver, partWorthRows, type Worths } from './part-worths';

export function reportSegments(worths: Worths): Part {
  const { study, naming, levels } = worths;
  const { classes, prepared, survey } = study;
  if (!classes) return {};
  const { attributes } = survey.market.space;
  const each = classes.tastes.segments.map((segment) => {
    const tastes = withinSegment(classes.tastes, segment);
    const partWorths = partWorthRows({ ...worths, average: averageOver(tastes) });
    return { name: segment.name, partWorths, importances: importancesOf(tastes, levels) };
  });
  const traits = each.map(({ partWorths, importances }) => {
    const a = importances.reduce((best, { estimate }, i) => (estimate > importances[best].estimate ? i : best), 0);
    const own = partWorths.filter(({ attribute }) => attribute === attributes[a].name).map(({ estimate }) => estimate);
    const favourite = levelInWords(naming, attributes[a], attributes[a].levels[own.indexOf(Math.max(...own))].value);
    return attributes[a].scale === 'levels'
      ? `most wants ${favourite}`
      : `cares most about ${labelOf(naming, attributes[a].name)}`;
  });
  const tables = [
    tableOf(
      { name: 'classPartWorths', title: 'Each segment’s part-worths' },
      { class: 'Segment', attribute: 'Attribute', level: 'Level', ...intervalHeadings('Part-worth') },
      each.flatMap(({ name, partWorths }) => partWorths.map(({ first: _, ...row }) => ({ class: name, ...row }))),
    ),
    tableOf(
      { name: 'classImportances', title: 'What matters to each segment' },
      { class: 'Segment', attribute: 'Attribute', ...intervalHeadings('Importance', 'percent') },
      each.flatMap(({ name, importances }) =>
        importances.map(({ estimate, lower, upper }, a) => ({
          class: name,
          attribute: attributes[a].name,
          estimate,
          lower,
          upper,
        })),
      ),
    ),
  ];
  const shown = { series: 'class', value: 'estimate', ...BOUNDS };
  const items: Item[] = [
    { ...shown, type: 'bars', title: tables[1].title, table: tables[1].name, label: 'attribute' },
    {
      ...shown,
      type: 'intervals',
      title: tables[0].title,
      table: tables[0].name,
      pickers: [{ column: 'attribute', label: 'Attribute' }],
      label: 'level',
      reference: 0,
    },
  ];
  const sections = [{ title: SEGMENTS, items: each.length > 1 ? items.slice(Number(attributes.length === 1)) : [] }];
  return merged([
    reportClasses({ prepared, classes, naming, traits, smooth: study.smooth }),
    { tables, sections },
    CLASS_DETAIL,
  ]);
}
