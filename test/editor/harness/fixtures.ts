// The files that the editor is tested on. The sales are noise around a price effect: the estimators have their own tests.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';

export function specOn(file: string): string {
  return `model network "A small shop"

data "${file}" {
  period   = week
  store    = store
  category = category
  sales    = units
  price    = shelf_price
}
`;
}

/** sales.csv is fitted in a moment. slow.mspec takes long enough to be watched and cancelled. */
export function writeFixtures(folder: string): string {
  writeFileSync(join(folder, 'sales.csv'), sales({ stores: 1, categories: 3, weeks: 80 }));
  writeFileSync(join(folder, 'chain.csv'), sales({ stores: 30, categories: 20, weeks: 100 }));
  writeFileSync(join(folder, 'slow.mspec'), specOn('chain.csv'));
  return folder;
}

export function sales({ stores, categories, weeks }: Record<string, number>): string {
  let state = 1;
  const noise = () => (state = (state * 48271) % 2147483647) / 2147483647 - 0.5;
  const lines = ['week,store,category,units,shelf_price'];
  for (let store = 1; store <= stores; store++) {
    for (let category = 1; category <= categories; category++) {
      for (let week = 1; week <= weeks; week++) {
        const price = 2 + 0.5 * noise();
        const units = Math.round(4000 * price ** -2 * Math.exp(0.2 * noise()));
        lines.push(`${week},Store ${store},Aisle ${category},${units},${price.toFixed(2)}`);
      }
    }
  }
  return `${lines.join('\n')}\n`;
}
