import mixedShares from '../../../../src/numerics/kernels/built/mixed-shares';
import { type Case, filled, normals, random, zeros } from './case';

function inversion(products: number, consumers: number, count = 4, parameters = 13): Case {
  const perProduct = ['shares', 'means', 'shift', 'direction', 'factors', 'predicted', 'gaps'];
  const perConsumer = ['weights', 'outside', 'totals', 'scratch', 'tastes', 'draws'];
  const matrices = ['odds', 'chances', 'weighted', 'jacobian', 'characteristics'];
  const sized = (names: string[], length: number) => Object.fromEntries(names.map((name) => [name, zeros(length)]));
  const shares = filled(products, () => (0.2 + random.uniform()) / (2 * products));
  return {
    name: `share inversion and slopes, ${products} products by ${consumers} consumers`,
    built: mixedShares,
    floats: {
      ...sized(perProduct, products),
      ...sized(perConsumer, consumers),
      ...sized(matrices, products * Math.max(products, consumers)),
      ...sized(['tastes', 'averages'], count * consumers),
      ...{ shares, start: shares.map((share) => Math.log(share / 0.65)), characteristics: normals(count * products) },
      ...{
        weights: filled(consumers, () => 1 / consumers),
        draws: normals(2 * parameters * consumers),
        values: normals(parameters, 0.2),
      },
      ...{ sums: zeros(2 * parameters * products), slopes: zeros(parameters * products) },
    },
    ints: { targets: filled(parameters, (p) => p % count) },
    setUp: [
      ['bindProducts', ...perProduct],
      ['bindConsumers', ...perConsumer],
      ['bindMatrices', ...matrices],
      ['bindParameters', parameters, 'targets', 'averages', 'sums', 'slopes'],
    ],
    calls: [
      ['copy', 'means', 'start', products],
      ['enter', products, consumers, count, 'values'],
      ['searchWithSlopes'],
    ],
    output: 'slopes',
  };
}

export const DEMAND: readonly Case[] = [inversion(24, 20), inversion(100, 200)];
