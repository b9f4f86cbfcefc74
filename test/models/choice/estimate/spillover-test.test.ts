import assert from 'node:assert/strict';
import { whatIf } from '../../../../src/models/choice/decide/what-if';
import { recordsOf } from '../../../../src/report/table';
import { assertClose } from '../../../support/close';
import { fit } from '../../../support/specs';
import { brandNest, BRANDS, files, market, spec } from '../markets';

const growthIn = ({ table }: Awaited<ReturnType<typeof fit>>) =>
  table('expansion').filter(({ alternative }) => alternative === 'A');

describe('choice: a spec that says nothing of spillovers', function () {
  this.timeout(120_000);
  const spilling = files(market({ nests: brandNest(0.6), spillover: 0.8, trips: 40 }));

  it('finds them where they are', async () => {
    const found = await fit(spec({ open: true }), spilling);
    const told = await fit(spec({ rest: BRANDS, utility: 'spillover = deal' }), spilling);
    assert.equal(found.summary.form, 'flexible substitution logit');
    assert.ok(found.warnings.some(({ code }) => code === 'spillovers-found'));
    growthIn(told).forEach(({ term, estimate }, i) => {
      assert.ok(growthIn(found)[i].lower < estimate, term);
      assert.ok(growthIn(found)[i].upper > estimate, term);
    });
    assert.ok(growthIn(found)[1].lower > growthIn(found)[0].upper);
  });

  it('gives no verdict on an instrument that has neither a spillover nor a nest', async () => {
    const { decisions } = await fit(spec({ utility: 'spillover = deal' }), spilling);
    assert.equal(decisions?.[0].verdict, 'wins sales');
    assert.match(decisions[1].verdict, /grows the category/);
  });

  it('answers from the flexible one of the models that it compares', async () => {
    const { table } = await fit(spec({ open: true, estimate: 'method = "ml"; compare = true' }), spilling);
    assert.deepEqual(
      table('models').map(({ model }) => model),
      ['flexible substitution logit', 'logit', 'generalized nested logit'],
    );
  });

  it('keeps its model where there are none, and allows for those that cannot be ruled out', async () => {
    const data = files(market({ trips: 25 }));
    const rest = 'scenario "What if" { alternatives = "A"; priceChange = -0.1 }';
    const [open, plain] = [await fit(spec({ rest, open: true }), data), await fit(spec({ rest }), data)];
    assert.deepEqual(open.table('parameters'), plain.table('parameters'));
    growthIn(plain).forEach(({ estimate, lower, upper }, i) => {
      assertClose(growthIn(open)[i].estimate, estimate, 1e-12);
      assert.ok(growthIn(open)[i].upper - growthIn(open)[i].lower > 2 * (upper - lower));
    });
    const [wide, narrow] = [open, plain].map(({ table }) => table('scenarios').at(-1));
    assert.ok(wide.changeUpper - wide.changeLower > narrow.changeUpper - narrow.changeLower);
    const answer = whatIf.answer(open.state, { alternative: 'A', action: 'Change it', 'change:price': -0.1 });
    assert.deepEqual(recordsOf(answer.tables[0]), open.table('scenarios'));

    // With spillover = [], the part that is new is only the assumption.
    assert.match(plain.findings.join(' '), /gives no verdict/);
    assert.deepEqual(
      plain.decisions?.slice(0, 2).map(({ verdict }) => verdict),
      ['wins sales', 'wins sales'],
    );
    assert.ok(!plain.headline?.some(({ label }) => label.startsWith('New')));
  });
});
