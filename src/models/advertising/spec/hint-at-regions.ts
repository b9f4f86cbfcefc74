// A spec that adds regions up, or fits each alone, throws away what tells an effect from national demand.
import { warning } from '../../../common/problem';
import { quoted, wordsIn } from '../../../common/words';
import type { PrepareContext } from '../../../fitting/kind';
import { writeName } from '../../../language/write';
import type { Settings } from './schema';
import type { Series } from './series';

const REGION_WORDS = ['region', 'regions', 'geo', 'dma', 'state', 'province', 'city', 'market', 'territory', 'area'];

const namesRegions = (name: string): boolean =>
  wordsIn(name).every((word) => [...REGION_WORDS, 'name', 'id', 'code'].includes(word)) &&
  wordsIn(name).some((word) => REGION_WORDS.includes(word));

/** Returns whether regions are added up. */
export function hintAtRegions({ frame }: Series, { data }: Settings, bruce: boolean, context: PrepareContext): boolean {
  const { region, aggregate, by = [] } = data.values;
  if (region || bruce) return false;
  const why = 'One model over all of them can tell an effect from national demand, which spend often follows.';
  if (by.length === 1 && namesRegions(by[0].label)) {
    const [span, text] = [data.spanOf('by'), `region = ${by[0].name}`];
    const fixes = [{ title: `Change to ${text}`, change: { span, text } }];
    context.report(warning('regions-apart', `Each ${quoted(by[0].label)} is fitted alone. ${why}`, { span, fixes }));
  }
  const rows = aggregate ? frame.fileRows([frame.rows - 1]) : [];
  const column = frame.table.columns.find(
    (one) => namesRegions(one.name) && rows.some((row) => one.text(row) !== one.text(rows[0])),
  );
  if (!column) return false;
  const setting = `region = ${writeName(column.name)}`;
  const where = { span: data.spanOf('aggregate'), fixes: [{ title: `Add ${setting}`, change: { setting } }] };
  context.report(warning('regions-added-up', `The rows of every ${quoted(column.name)} are added up. ${why}`, where));
  return true;
}
