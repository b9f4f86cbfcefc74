import type { Item, Report } from '../../../report/report';
import { budgetsOf } from './budget';
import { checksOf } from './checks';
import { contributionsOf } from './contributions';
import { decompositionOf } from './decomposition';
import { dynamicsOf } from './dynamics';
import { parametersOf } from './parameters';
import type { Results } from './results';
import { testsOf } from './tests';

export function reportOf(results: Results): Report {
  const { main, parts: decomposition } = decompositionOf(results);
  const { sampler, detail } = parametersOf(results);
  const parts = [
    ...sampler,
    ...checksOf(results),
    ...contributionsOf(results),
    ...decomposition,
    ...budgetsOf(results),
    ...dynamicsOf(results),
    ...testsOf(results),
    ...detail,
  ];
  const tabs = new Map<string, Item[]>();
  for (const { title, items } of parts.flatMap(({ sections = [] }) => sections))
    tabs.set(title, [...(tabs.get(title) ?? []), ...items]);
  const figures = parts.flatMap(({ summary = {} }) => Object.entries(summary));
  return {
    findings: parts.flatMap(({ findings = [] }) => findings),
    warnings: parts.flatMap(({ warnings = [] }) => warnings),
    checks: parts.flatMap(({ checks = [] }) => checks),
    summary: Object.fromEntries(
      figures.map(([name, cell]) => [name, typeof cell === 'number' && !Number.isFinite(cell) ? null : cell]),
    ),
    tables: parts.flatMap(({ tables = [] }) => tables),
    main,
    sections: [...tabs].map(([title, items]) => ({ title, items })),
  };
}
