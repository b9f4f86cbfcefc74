import type { Word } from '../../../language/tree';
import { writeText } from '../../../language/write';
import type { Settings } from './schema';

/** The launch block's settings other than the window and the count, as spec text. */
export function launchKeysOf({ values }: Settings['launch']): string[] {
  const list = (words: readonly Word[]): string => `[${words.map(({ text }) => writeText(text)).join(', ')}]`;
  const { products, period, replaces, leavingAnyway } = values;
  return [
    `products = ${list(products)}`,
    ...(period ? [`period = ${writeText(period.text)}`] : []),
    ...(replaces ? [`replaces = ${list(replaces)}`] : []),
    ...(leavingAnyway === undefined ? [] : [`leavingAnyway = ${leavingAnyway}`]),
  ];
}
