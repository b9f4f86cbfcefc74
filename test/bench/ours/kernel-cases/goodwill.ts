import { even, responseLength, responseOf } from '../../../../src/models/advertising/response';
import stocks from '../../../../src/numerics/kernels/built/stocks';
import { type Case, filled, normals, random, uniforms, zeros } from './case';

/** With wear-out and pooling. A shared stock is forgotten dynamically; otherwise each theme has its own. */
function campaign(themes: number, periods: number, shared: boolean) {
  const count = shared ? 1 : 1 + themes;
  const [size, width, length] = [count + themes, even(themes), responseLength(themes)];
  const response = responseOf(uniforms(length, 0.1), themes);
  response.carryover.fill(0.7);
  response.scalars.set([0.9, 0.01, 0.002, 0.05, 0.001, -1.5, 0.3, -0.1, 0.1, -0.1, 1.2, 0.5, 0.8]);
  for (let i = 0; i < themes ** 2; i++) response.pooling[i] *= i % (themes + 1) === 0 ? 0 : 0.2;
  // Each theme is on air half the time, in flights of six periods.
  const flights = uniforms(periods * width);
  const onAir = (cell: number) => flights[Math.floor(cell / width / 6) * width + (cell % width)] < 0.5;
  const pressure = filled(periods * width, (cell) => (onAir(cell) ? 0.5 + random.uniform() : 0));
  return {
    label: `${themes} themes and ${size} states by ${periods} periods`,
    built: stocks,
    floats: {
      ...{ values: response.values, pressure, pressureSlope: pressure.map((one) => -0.3 * one) },
      ...{ drivers: normals(2 * periods), residuals: uniforms(periods), seen: zeros(periods).fill(1) },
      ...{ tape: zeros((periods + 3) * (2 * even(size) * (even(size) + 1) + 8)), byResiduals: zeros(periods) },
      ...{ none: zeros(length), slopes: zeros(length) },
    },
    ints: { sizes: [periods, themes, count, size, Number(shared), 1] },
    reset: ['copy', 'slopes', 'none', length] as const,
    output: 'slopes',
    returns: true,
  };
}

const INPUTS = ['sizes', 'values', 'pressure', 'pressureSlope', 'drivers'];

function filter(themes: number, periods: number, shared: boolean): Case {
  const { label, reset, ...rest } = campaign(themes, periods, shared);
  return {
    ...rest,
    name: `goodwill filter and gradient, ${label}`,
    calls: [reset, ['filterGoodwill', ...INPUTS, 'residuals', 'seen', 'tape', 'slopes', 'byResiduals']],
  };
}

function path(themes: number, periods: number): Case {
  const { label, reset, ...rest } = campaign(themes, periods, true);
  return {
    ...rest,
    name: `goodwill without shocks and gradient, ${label}`,
    calls: [reset, ['weighGoodwill', ...INPUTS, 'seen', 1, periods, 'tape', 'slopes']],
  };
}

/** The first has the shape of brand-weekly.csv, and the others that of Bruce's (2008) campaign. */
export const GOODWILL: readonly Case[] = [
  filter(3, 179, true),
  filter(5, 114, true),
  filter(5, 114, false),
  path(5, 114),
];
