import assert from 'node:assert/strict';
import { estimateDemand } from '../../../../src/models/demand/estimate/estimate-demand';
import { COFFEE } from '../../../../src/models/demand/model/simulate';
import { plainPreview } from '../../../../src/models/demand/report/preview';
import { mean } from '../../../../src/numerics/statistics';
import { assertClose } from '../../../support/close';
import { contextHere } from '../../../support/context';
import { check } from '../../../support/specs';
import { simulated, SMALL, specOf } from '../markets';

describe('a demand fit', () => {
  it('has a first answer with no search', async () => {
    const { files, markets } = simulated(SMALL);
    const { ready } = await check(specOf(), files);
    const truth = mean(markets.flatMap(({ rows }) => rows.map(({ elasticity }) => elasticity)));
    assertClose(plainPreview(ready.prepared).headline[0].estimate, truth, { relative: 0.1 });
  });

  it('goes on with more simulated consumers where too few move an estimate, unless the spec gives their number', async () => {
    const { files } = simulated({ ...COFFEE, organicSd: 4, cities: COFFEE.cities.slice(0, 12) });
    const preparedWith = async (more) => {
      const rest = `estimate { buildInstruments = "differentiation"; integration = "quasi-random"; starts = 1; ${more} }`;
      return (await check(specOf({ utility: 'random = [price, organic]', rest }), files)).ready.prepared;
    };
    const few = await preparedWith('draws = 20');
    assert.deepEqual([few.moreDraws, (await preparedWith('')).moreDraws], [undefined, 2000]);
    const held = await estimateDemand(few, contextHere());
    const raised = await estimateDemand({ ...few, moreDraws: 320 }, contextHere());
    assert.ok(held.integrationError > 0.5);
    assert.ok(raised.integrationError < 0.5);
    assert.equal(raised.model.nodeSets[0].weights.length, 320);
  });
});
