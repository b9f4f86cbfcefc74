import { add, exp, log, multiply, series, subtract } from '../../autodiff';
import type { Lag } from '../media';
import { linearFilter } from './linear-filter';

/** The effect arrives after a binomial number of periods, and then fades geometrically. With no delay it is geometric. */
export const delayed: Lag = {
  parameters: { delay: { prior: { mean: -2.8, sd: 1.8 }, bounds: [0, 1], unit: 'longest delay' } },
  apply(input, before, parameter, longestDelay) {
    const lags = new Float64Array(longestDelay + 1).map((_, lag) => lag);
    let ways = 1;
    const logWays = lags.map((lag) => Math.log(lag === 0 ? 1 : (ways *= (longestDelay + 1 - lag) / lag)));
    const logChances = add(
      series(logWays),
      multiply(series(lags), log(parameter('delay'))),
      multiply(series(lags.toReversed()), log(subtract(1, parameter('delay')))),
    );
    const carryover = parameter('carryover');
    return linearFilter(input, before, multiply(exp(logChances), subtract(1, carryover)), carryover);
  },
};
