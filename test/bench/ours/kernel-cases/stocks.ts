import stocks from '../../../../src/numerics/kernels/built/stocks';
import { type Case, normals, uniforms, zeros } from './case';

const saturation = (periods: number, themes: number): Case => ({
  name: `saturation, ${themes} themes by ${periods} periods`,
  built: stocks,
  floats: {
    exposure: uniforms(periods * themes, 3),
    values: uniforms(3 * themes),
    pressure: zeros(periods * themes),
    slope: zeros(periods * themes),
  },
  calls: [['saturate', periods, themes, 'exposure', 'values', 'pressure', 'slope']],
  output: 'slope',
});

const traces = (periods: number, themes: number): Case => ({
  name: `stocks and their derivatives, ${themes} themes by ${periods} periods`,
  built: stocks,
  floats: {
    ...{ values: uniforms(6 * themes), pressure: uniforms(periods * themes), slope: normals(periods * themes) },
    ...{
      out: zeros(2 * periods * themes),
      weights: normals(periods),
      none: zeros(5 * themes),
      sums: zeros(5 * themes),
    },
  },
  calls: [
    ['copy', 'sums', 'none', 5 * themes],
    ['trace', periods, themes, 0, 'values', 'pressure', 'slope', 'out', 'weights', 1, 'sums'],
  ],
  output: 'sums',
});

export const STOCKS: readonly Case[] = [saturation(209, 10), traces(209, 12)];
