// A purchase panel's segments, beside the report of its own model.
import { sum } from '../../../../numerics/statistics';
import { BOUNDS } from '../../../../report/intervals';
import { labelOf, type Naming } from '../../../../report/naming';
import { merged } from '../../../../report/parts';
import type { Item, Report } from '../../../../report/report';
import { tableOf } from '../../../../report/table';
import type { Classes } from '../../estimate/classes/search';
import type { PreparedChoice } from '../../spec/prepare';
import { OUTSIDE } from '../../spec/read-counts';
import { CLASS_DETAIL, reportClasses, SEGMENTS } from './classes';
import { withinWords } from './words';

export function withClasses(report: Report, prepared: PreparedChoice, classes: Classes, naming: Naming): Report {
  const { occasions, alternatives, outside } = prepared.ingredients.choices;
  const { householdStarts, starts, counts } = occasions;
  const shares = classes.memberships.map((membership) => {
    const totals = new Float64Array(alternatives.length);
    membership.forEach((part, h) => {
      for (let row = starts[householdStarts[h]]; row < starts[householdStarts[h + 1]]; row++)
        totals[occasions.alternatives[row]] += part * counts[row];
    });
    const all = sum(totals);
    return totals.map((total) => total / all);
  });
  const names = alternatives.map((name, one) => (one === outside ? OUTSIDE : name));
  const traits = shares.map((own) => {
    const leads = own.map(
      (share, one) => share - sum(shares.map((other, c) => classes.tastes.weights[0][c] * other[one])),
    );
    const one = leads.indexOf(Math.max(...leads));
    return one === outside ? 'buys nothing more often' : `leans to ${labelOf(naming, names[one])}`;
  });
  const table = tableOf(
    {
      name: 'classShares',
      title: 'What each segment buys',
      caption: 'Observed choices, with each household weighted by its membership.',
    },
    { class: 'Segment', alternative: 'Alternative', share: ['Share', 'percent'] },
    shares.flatMap((own, c) =>
      names.map((alternative, one) => ({ class: classes.tastes.segments[c].name, alternative, share: own[one] })),
    ),
  );
  const items: Item[] = [
    {
      type: 'bars',
      title: table.title,
      caption: table.caption,
      table: table.name,
      label: 'class',
      series: 'alternative',
      value: 'share',
      stacked: true,
    },
    {
      type: 'intervals',
      title: 'Each segment’s coefficients',
      caption: 'Within a segment the model is a logit, with no nests.',
      table: 'classTastes',
      pickers: [{ column: 'name', label: 'Coefficient' }],
      label: 'class',
      value: 'estimate',
      ...BOUNDS,
      reference: 0,
    },
  ];
  const own = reportClasses({ prepared, classes, naming, traits });
  const whole = merged([report, own, { tables: [table], sections: [{ title: SEGMENTS, items }] }, CLASS_DETAIL]);
  const { kept, cut } = withinWords(
    [...report.findings.slice(0, 1), ...(own.findings ?? []), ...report.findings.slice(1)],
    2,
  );
  const moved = cut.map((text): Item => ({ type: 'text', text }));
  return {
    ...whole,
    headline: [...(report.headline ?? []).slice(0, 3), ...(own.headline ?? [])],
    findings: kept,
    sections: whole.sections.map((section, i) =>
      i === 0 ? { ...section, items: [...moved, ...section.items] } : section,
    ),
  };
}
