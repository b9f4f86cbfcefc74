import assert from 'node:assert/strict';
import { decodeResult } from '../../../../src/report/archive';
import { check, fit } from '../../../support/specs';
import { edited, simulated, SMALL, specOf } from '../markets';

const { files } = simulated(SMALL);
const KEEP = 'outliers = "keep"';

async function read(change, data = '', rest = '') {
  const source = edited(files, (row) => {
    row.own = 2;
    return change(row);
  });
  const { problems, ready } = await check(
    specOf({ data: `instruments = bean_cost; cost = own; ${data}`, rest }),
    source,
  );
  return {
    codes: problems.map(({ code }) => code),
    said: problems.map(({ message }) => message).join(),
    costs: ready && [...new Set(ready.prepared.markets.flatMap(({ costs }) => [...costs]))],
  };
}

describe('slips in a demand file', () => {
  for (const slip of [200, 24, 0.02])
    it(`reads a cost of ${slip} among costs of 2 as blank`, async () => {
      const change = (row) => void (row.city === 'City 1' && row.product === 'Alder Dark' && (row.own = slip));
      const { codes, costs } = await read(change);
      assert.deepEqual([codes, costs], [['outlier'], [2]]);
      assert.deepEqual((await read(change, KEEP)).costs.sort(), [2, slip].sort());
    });

  it('keeps a cost of five times the usual where costs swing that widely anyway', async () => {
    const change = (row) =>
      void (row.own = row.city + row.quarter === 'City 11' ? 3 : [0.3, 0.45, 0.6, 0.9][row.quarter - 1]);
    assert.deepEqual((await read(change)).codes, []);
  });

  it('refuses one product’s cost by the case, but not a loss leader', async () => {
    const times = (ratio) => (row) => void (row.product === 'Alder Dark' && (row.own = ratio * row.price));
    assert.match((await read(times(8))).said, /"Alder Dark" is usually 8 times its price/);
    assert.deepEqual((await read(times(8), KEEP)).codes, []);
    assert.deepEqual((await read(times(1.2))).codes, []);
  });

  for (const quarters of [['4'], ['3', '4'], ['1'], ['2']])
    it(`refuses a file with no rivals in quarter ${quarters}`, async () => {
      const change = (row) => row.firm === 'Alder' || !quarters.includes(row.quarter);
      const { codes, costs } = await read(change);
      assert.deepEqual([codes, costs], [['missing-firms'], undefined]);
      assert.deepEqual((await read(change, KEEP)).codes, []);
    });

  it('takes rivals to have left where their shoppers switch', async () => {
    const { codes } = await read((row) => {
      if (row.quarter !== '4') return true;
      row.units *= 2.5;
      return row.firm === 'Alder';
    });
    assert.equal(codes.includes('missing-firms'), false);
  });

  it('stops at a change of 5, with a fix for each reading', async () => {
    const checked = (change) =>
      check(specOf({ rest: `scenario "S" { products = ["Alder Dark", "Birch House"]; ${change} }` }), files);
    const readings = async (change) => {
      const { ready, problems } = await checked(change);
      assert.equal(ready, undefined);
      return problems[0].fixes.map((fix) => fix.change.text);
    };
    assert.deepEqual(await readings('priceChange = 5'), ['0.05', '500 / 100']);
    assert.deepEqual(await readings('priceChange = [0.1, 1]'), ['0.01', '100 / 100']);
    assert.deepEqual(await readings('priceChange = -10'), ['-0.1']);
    assert.deepEqual(await readings('costChange = 20'), ['0.2']);
    assert.deepEqual(
      (await checked('priceChange = 500 / 100')).ready.prepared.scenarios[0].scenario.priceChange,
      [5, 5],
    );
  });
});

describe('demand by group', () => {
  it('skips a scenario or a firm that a group lacks, and keeps the group', async () => {
    const source = edited(files, (row) => {
      Object.assign(row, { zone: row.city < 'City 5' ? 'North' : 'South', own: 2 });
      return row.zone === 'North' || row.firm !== 'Cedar';
    });
    const rest = `scenario "S" { products = "Cedar Estate"; priceChange = 0.1 }
      scenario "T" { products = "Alder Classic"; priceChange = 0.1 }
      pricing { firm = "Cedar" }`;
    const { archive } = await fit(specOf({ data: 'instruments = bean_cost; cost = own; by = zone', rest }), source);
    const [north, south] = ['North', 'South'].map((group) => decodeResult(archive, group).report);
    assert.deepEqual(
      [north, south].map(({ decisions }) => decisions.slice(0, 2).map(({ subject }) => subject)),
      [['S', 'T'], ['T']],
    );
    assert.deepEqual(
      south.warnings.map(({ code }) => code).filter((code) => code.endsWith('skipped')),
      ['scenario-skipped', 'pricing-skipped'],
    );
  });
});
