// What a spec asked for and the report of a stopped run lacks. A network's own check says so for its resamples.
import type { Report } from '../report/report';
import { rowCount, type Table } from '../report/table';
import { SEVEN } from './advertising/estimate/compare';
import type { Prepared as Advertising } from './advertising/spec/prepare';
import type { PreparedChoice as Choice } from './choice/spec/prepare';

/** Whether each part is missing, by its name in a sentence. */
type Missing = Record<string, boolean>;

const tableIn = ({ tables }: Report, name: string): Table | undefined => tables.find((table) => table.name === name);

function ofAdvertising({ holdout, sensitivity, compare, campaign }: Advertising, report: Report): Missing {
  const models = SEVEN.filter(
    ({ pooling, interaction }) => campaign.themes.length > 1 || (pooling === 'none' && !interaction),
  );
  const ranked = tableIn(report, 'comparison');
  return {
    'the holdout test': holdout > 0 && !tableIn(report, 'holdout'),
    'the test of another baseline': sensitivity && !tableIn(report, 'sensitivity'),
    'the comparison of models': compare && !ranked,
    'some of the models to compare': ranked !== undefined && rowCount(ranked) < models.length,
  };
}

function ofChoice({ ingredients, benchmarks }: Choice, report: Report): Missing {
  const { holdout, marginalLikelihood, compare, method } = ingredients.settings.estimate.values;
  const models = tableIn(report, 'models');
  const fitted = models ? rowCount(models) : 0;
  const lacks = (measure: string): boolean =>
    !models?.columns.find(({ name }) => name === measure)?.values.every((value) => Number.isFinite(value));
  return {
    'the holdout test': holdout > 0 && lacks('holdout'),
    'the marginal likelihood': method !== 'ml' && (marginalLikelihood ?? compare) && lacks('logMarginalLikelihood'),
    'the comparison of models': benchmarks.length > 0 && fitted <= 1,
    'some of the models to compare': fitted > 1 && fitted <= benchmarks.length,
  };
}

export function leftOut(kind: string, prepared: unknown, report: Report): string[] {
  const missing =
    kind === 'advertising'
      ? ofAdvertising(prepared as Advertising, report)
      : kind === 'choice'
        ? ofChoice(prepared as Choice, report)
        : {};
  return Object.keys(missing).filter((part) => missing[part]);
}
