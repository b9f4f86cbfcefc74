import assert from 'node:assert/strict';
import { check } from '../../../support/specs';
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

  it('says that a change of 5 is not 5%', async () => {
    const { said } = await read(() => true, '', 'scenario "S" { products = "Alder Dark"; priceChange = 5 }');
    assert.match(said, /5 is a rise of 500%\. For 5%, write 0\.05\./);
  });
});
