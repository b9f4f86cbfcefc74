// The shipped examples, and changed copies of the first.
import { simulate } from '../../../src/models/network/model/simulate';
import { TrueShelf } from './shelves';
import { fileOf } from './shops';

export const example = simulate(1);
export const quickly = (spec, settings = '') =>
  spec.replace('bootstrap = 200', `bootstrap = 0; holdout = 0; ${settings}`);
export const [header, ...lines] = example.files['grocery.csv'].trim().split('\n');

/** The example's file, with each row changed in place, or left out where `change` returns false. */
export function edited(change) {
  const keys = header.split(',');
  const rows = lines.map((line) => Object.fromEntries(line.split(',').map((cell, i) => [keys[i], cell])));
  const kept = rows.filter((row, i) => change(row, i) !== false);
  return { 'grocery.csv': [header, ...kept.map((row) => Object.values(row).join(','))].join('\n') };
}

/** The shelf behind `juice.csv`, whose chilled and long-life juices are each a nest. */
export function juiceShelf() {
  const truth = new TrueShelf('nested', 3, { stores: 3, weeks: 117, margin: [0.35, 0.6] });
  const [brands, stores] = [
    ['Orchard', 'Grove', 'Sunny'],
    ['Central', 'Harbour', 'Northgate'],
  ];
  const rows = truth.rows(truth.deals(13)).map(({ store, week, category, units, price, flag, cost }) => {
    const item = truth.names.indexOf(category);
    const [brand, cut] = [brands[Math.floor(item / 2)], truth.items[item].price - Number(price)];
    return {
      week: new Date(Date.UTC(2023, 9, 2 + 7 * (week - 1))).toISOString().slice(0, 10),
      store: stores[store - 1],
      item: `${brand} ${item % 2 ? 'long-life' : 'chilled'}`,
      brand,
      units: units && Math.round(Number(units)),
      price: Number(price).toFixed(2),
      feature: flag,
      cost: Number(cost).toFixed(2),
      allowance: cut > 0.01 ? (0.3 * cut).toFixed(2) : 0,
    };
  });
  return { truth, csv: `${fileOf(rows)['d.csv']}\n` };
}
