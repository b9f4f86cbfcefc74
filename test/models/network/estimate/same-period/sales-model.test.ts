import assert from 'node:assert/strict';
import { samePeriodFindings } from '../../../../../src/models/network/report/same-period-findings';
import { Random } from '../../../../../src/numerics/random';
import { mean } from '../../../../../src/numerics/statistics';
import { assertClose } from '../../../../support/close';
import { fit } from '../../../../support/specs';
import { fitNetworksOnly, fitSamePeriodOnly, textsIn } from '../../parts';
import { DEAL, fileOf, SHOP, shopRows, shopSpec, SUBSTITUTES, substituteRows, unlinkedRows } from '../../shops';

const withDeal = shopSpec({ data: 'cost = cost; brand = brand', blocks: DEAL });
const ownOf = (table) =>
  table('elasticities')
    .filter(({ from, to }) => from === to)
    .map(({ estimate }) => estimate);
const OWN = SHOP.elasticities.map((row, k) => row[k]);

describe('effects within a period', () => {
  it('are not misled by a holiday that is a control, or by sales that wander', async () => {
    const holiday = (row) => {
      row.holiday = Number(row.week % 8 === 0);
      const cut = row.holiday && row.category === 'A' ? 0.8 : 1;
      [row.price, row.units] = [
        row.price * cut,
        row.units * (1 + row.holiday) * cut ** SHOP.elasticities[SHOP.names.indexOf(row.category)][0],
      ];
    };
    const files = fileOf(shopRows(3, { change: holiday }));
    const [blind, controlled] = await Promise.all(
      ['', 'controls = holiday'].map(async (data) => {
        const { samePeriod } = await fitSamePeriodOnly(shopSpec({ data }), files);
        return ownOf(() => samePeriod.effects.filter(({ variable }) => variable === 1));
      }),
    );
    assert.ok(blind[0] < OWN[0] - 0.5);
    assertClose(controlled, OWN, 0.3);

    const random = new Random(4);
    let level = 0;
    const walk = Array.from({ length: 301 }, () => (level += 0.2 * random.normal()));
    const { table } = await fitNetworksOnly(
      shopSpec(),
      fileOf(shopRows(4, { weeks: 300, change: (row) => (row.units *= Math.exp(walk[row.week])) })),
    );
    assert.ok(table('unitRoots').every(({ variable, differenced }) => variable === 'sales' || !differenced));
    assertClose(ownOf(table), OWN, 0.4);
  });

  it('end with their period where there is no room for rivals’ pasts, however demand persists', async () => {
    for (const persistence of [0.7, 1]) {
      const crosses: number[] = [];
      for (let seed = 1; seed <= 8; seed++) {
        const { samePeriod } = await fitSamePeriodOnly(shopSpec(), fileOf(substituteRows(seed, { persistence })));
        crosses.push(
          ...samePeriod.effects.flatMap(({ variable, from, to, estimate }) =>
            variable === 1 && from !== to ? estimate : [],
          ),
        );
      }
      assertClose(mean(crosses) / SUBSTITUTES.cross, 1, 0.15, `at ${persistence}`);
    }
  });

  it('mark the lagged links that only echo them', async () => {
    const random = new Random(7);
    let demand = 0;
    const demands = Array.from({ length: 401 }, () => (demand = 0.8 * demand + 0.1 * random.normal()));
    // A's price moves C within the week alone, but C's last sales then overstate its lasting demand.
    const prices = new Map(
      shopRows(7, { stores: 1, weeks: 400 }).map((row) => [`${row.category}${row.week}`, row.price / 2]),
    );
    const change = (row) => {
      if (row.category === 'C') row.units = 800 * Math.exp(demands[row.week]) * prices.get(`A${row.week}`) ** -1.5;
      if (row.category === 'D') row.units *= (prices.get(`B${row.week - 1}`) ?? 1) ** 3;
    };
    const result = await fitNetworksOnly(shopSpec(), fileOf(shopRows(7, { stores: 1, weeks: 400, change })));
    const edge = (from, to) =>
      result.table('edges').find((row) => row.variable === 'price' && row.from === from && row.to === to);
    assert.deepEqual([edge('A', 'C').echo, edge('B', 'D').echo], [true, false]);
    assert.match(
      textsIn(result, 'Later weeks')[0],
      /may be only the echo .* cut in B price is followed by a change in D sales/,
    );
  });

  it('are not said to lean one way for the footfall that all categories share', async () => {
    for (let seed = 1; seed <= 6; seed++) {
      const random = new Random(seed);
      const footfall = Array.from({ length: 78 }, () => Math.exp(0.3 * random.normal()));
      const rows = unlinkedRows(seed, { stores: 1, weeks: 77 }).map((row) => ({
        ...row,
        units: row.units * footfall[row.week],
      }));
      const { model, samePeriod } = await fitSamePeriodOnly(shopSpec({ estimate: 'lags = 1' }), fileOf(rows));
      assert.doesNotMatch(samePeriodFindings(model.panel, samePeriod).texts[0], /On the whole/);
    }
  });

  it('are unknown, and said to be, where price and promotion move as one or move once', async () => {
    const change = (row) => {
      if (row.category === 'A') row.price = row.flag ? 1.5 : 2;
      if (row.category === 'B') row.flag = Number(row.week === 50);
    };
    const { table, warnings, findings } = await fit(withDeal, fileOf(shopRows(5, { change })));
    const unknown = (name) => [
      ...new Set(
        table(name)
          .filter(({ estimate }) => estimate === null)
          .map(({ from }) => from),
      ),
    ];
    assert.deepEqual([unknown('elasticities'), unknown('lifts')], [['A'], ['A', 'B']]);
    assert.match(warnings.find(({ code }) => code === 'not-identified').message, /price of "A"/);
    assert.match(findings[0], /cannot measure/);
    assert.ok(table('scenarios').every(({ estimate }) => estimate === null));
  });

  it('are taken a pair at a time where periods are few', async () => {
    const { warnings, table } = await fit(shopSpec(), fileOf(shopRows(6, { stores: 1, weeks: 22 })));
    assert.ok(warnings.some(({ code }) => code === 'pairwise-elasticities'));
    assert.ok(ownOf(table).every((estimate) => estimate === null || estimate < 0));
  });
});
