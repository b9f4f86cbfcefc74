// Regions that share a season and two slower patterns, with more spend in a few of them for four weeks.
import { isoDate } from '../../../data/days';
import type { Simulation } from '../../../fitting/kind';
import { Random } from '../../../numerics/random';
import { sum } from '../../../numerics/statistics';

const TOWNS = (
  'Ashby Birchall Calder Dunmore Elmstead Fairlie Glenholm Harwick Inchley Juniper Kelbrook Larkhill ' +
  'Marlow Northam Oakden Penrose Quarley Redmire Selwood Thornby Upwell Varley Westcott Yarrow'
).split(' ');
const TESTED = ['Calder', 'Harwick', 'Marlow', 'Thornby'];
/** 2025-01-06, a Monday. */
const FIRST_DAY = 20_094;
const [BEFORE, DURING, AFTER, COOLDOWN] = [112, 28, 14, 7];
const [LIFT, CARRYOVER, RETURN] = [0.08, 0.6, 2.5];
const WEEKDAYS = [0.9, 0.88, 0.92, 0.98, 1.12, 1.25, 0.95];
/** Spend, as a share of a region's usual sales. */
const USUAL_SPEND = 0.03;

const dateOf = (day: number): string => isoDate(FIRST_DAY + day);

const SPEC = `# Simulated data: ${TOWNS.length} towns by day. Four got more advertising for four weeks, and each 1 of it returned about ${RETURN}.
model experiment "Did the extra advertising pay? (simulated)"

data "towns.csv" {
  period = date
  region = town
  sales  = revenue
  spend  = spend
}

test {
  regions  = [${TESTED.map((town) => `"${town}"`).join(', ')}]
  periods  = "${dateOf(BEFORE)}".."${dateOf(BEFORE + DURING - 1)}"
  cooldown = ${COOLDOWN}
  margin   = 0.6
}
`;

export function simulate(seed: number): Simulation {
  const random = new Random(seed, 'experiment');
  const days = BEFORE + DURING + AFTER;
  function wander(memory: number, spread: number): number[] {
    let level = spread * random.normal();
    return Array.from(
      { length: days },
      () => (level = memory * level + spread * Math.sqrt(1 - memory ** 2) * random.normal()),
    );
  }
  const [season, ...patterns] = [0.1, 0.04, 0.04].map((spread) => wander(0.97, spread));
  const totals = { lift: 0, expected: 0, spend: 0 };
  const rows = TOWNS.flatMap((town) => {
    const size = 5000 * Math.exp(0.5 * random.normal());
    const loadings = patterns.map(() => random.normal());
    const [noise, drift] = [wander(0.3, 0.05), wander(0.98, 0.012)];
    let stock = 0;
    return season.map((common, day) => {
      const local = sum(loadings.map((loading, k) => loading * patterns[k][day])) + noise[day] + drift[day];
      const level = size * Math.exp(common);
      const usual = level * WEEKDAYS[day % 7] * Math.exp(local);
      const treated = TESTED.includes(town) && day >= BEFORE;
      const extra = treated && day < BEFORE + DURING ? (LIFT * level) / RETURN : 0;
      stock = CARRYOVER * stock + (1 - CARRYOVER) * extra;
      if (treated && day < BEFORE + DURING + COOLDOWN) {
        totals.lift += RETURN * stock;
        totals.expected += usual;
        totals.spend += extra;
      }
      const spend = USUAL_SPEND * size * Math.exp(0.1 * random.normal()) + extra;
      return `${dateOf(day)},${town},${Math.round(usual + RETURN * stock)},${Math.round(spend)}\n`;
    });
  });
  const { lift, expected, spend } = totals;
  return {
    spec: SPEC,
    files: { 'towns.csv': `date,town,revenue,spend\n${rows.join('')}` },
    truth: { lift, relative: lift / expected, spend, roi: lift / spend },
  };
}
