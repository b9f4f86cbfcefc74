import { warning } from '../../../common/problem';
import { quoted } from '../../../common/words';
import { columnsNamed } from '../../../data/table';
import type { Word } from '../../../language/tree';
import type { PrepareContext } from '../../../fitting/kind';

/** Whether this is one group of several, without that alternative. If so, says what follows, and the group is still fitted. */
export function lacks(alternatives: readonly string[], word: Word, context: PrepareContext, fate: string): boolean {
  const known = alternatives.map((name) => ({ name }));
  if (context.group === undefined || columnsNamed(known, word.text).length > 0) return false;
  context.report(warning('not-in-group', `There is no ${quoted(word.text)} here, so ${fate}.`, { span: word.span }));
  return true;
}
