import assert from 'node:assert/strict';
import { assertClose } from '../../../support/close';
import { fit } from '../../../support/specs';
import { csv, randomOf } from './simulated';

const plain = ({ brand, colour, price }) => Number(brand === 'B') + 0.5 * Number(colour === 'Red') - 0.1 * price;

/** Three profiles a task. The last is `steady` if that is given, and the first `liners` always pick the first. */
function answers(utility: (card, place: number) => number, { steady = undefined as any, liners = 0 } = {}) {
  const dice = randomOf(4);
  const pick = (levels) => levels[dice.below(levels.length)];
  const card = () => ({ brand: pick(['A', 'B', 'C']), colour: pick(['Blue', 'Red']), price: pick([10, 15, 20]) });
  const rows = Array.from({ length: 800 }, (_, i) => {
    const [id, cards] = [Math.floor(i / 8) + 1, [card(), card(), steady ?? card()]];
    const draws = cards.map((one, place) => utility(one, place) + dice.gumbel());
    const best = id <= liners ? 0 : draws.indexOf(Math.max(...draws));
    return cards.map((one, place) => ({ id, task: (i % 8) + 1, ...one, chosen: Number(place === best) }));
  });
  return { 'd.csv': csv(rows.flat()) };
}

const spec = (utility = '', estimate = '') => `model choice
data "d.csv" { household = id; occasion = task; chosen = chosen }
utility { terms = [brand, colour, price]; ${utility} }
estimate { method = "ml"; ${estimate} }
product "a" { levels = [brand == "A", colour == "Red", price == 20] }
product "b" { levels = [brand == "B", colour == "Red", price == 10] }`;

const codes = ({ warnings }) => warnings.map(({ code }) => code).filter((code) => code !== 'same-tastes');

function assertShare({ table }, utility: (card) => number) {
  const gap = utility({ brand: 'B', colour: 'Red', price: 10 }) - utility({ brand: 'A', colour: 'Red', price: 20 });
  const { estimate, lower, upper } = table('simulator').find(({ product }) => product === 'a');
  assertClose(estimate, 1 / (1 + Math.exp(gap)), upper - lower);
}

describe('conjoint: what the spec’s terms leave out', () => {
  it('adds nothing to terms that are right', async () => {
    assert.deepEqual(codes(await fit(spec(), answers(plain))), []);
  });

  it('adds an interaction, or says that the result may mislead', async () => {
    const crossed = (card) => plain(card) + 2.5 * Number(card.brand === 'A' && card.colour === 'Red');
    const result = await fit(spec(), answers(crossed));
    assert.deepEqual(codes(result), ['added-terms']);
    assertShare(result, crossed);
    const { findings } = await fit(spec('addTerms = false'), answers(crossed));
    assert.match(findings[0], /^The worth of colour depends on brand, so what follows may mislead/);
  });

  it('adds a bend that all share, where each respondent has a slope of their own', async () => {
    const bent = (card) => plain(card) + 1.2 * Number(card.price === 15);
    const { table, summary, ...result } = await fit(spec().replace('method = "ml";', 'chains = 2'), answers(bent));
    assert.deepEqual(codes(result), ['added-terms']);
    assert.equal(summary.converged, true);
    const parameters = new Map(table('parameters').map((row) => [row.name, row]));
    assertClose(parameters.get('price[15]').estimate, 1.2, 3 * parameters.get('price[15]').sd);
    assert.deepEqual([parameters.has('sd[price]'), parameters.has('sd[price[15]]')], [true, false]);
  });

  it('does not credit the pull of the present product to its levels', async () => {
    const steady = { brand: 'A', colour: 'Blue', price: 20 };
    const result = await fit(
      spec(),
      answers((card, place) => plain(card) + 2 * Number(place === 2), { steady }),
    );
    assert.deepEqual(codes(result), ['added-terms']);
    assertShare(result, plain);
  });

  it('leaves out those who always pick the same place, unless told to keep them', async () => {
    const files = answers(plain, { liners: 20 });
    const result = await fit(spec(), files);
    assert.deepEqual(
      result.table('straightLiners').map(({ respondent }) => Number(respondent)),
      Array.from({ length: 20 }, (_, i) => i + 1),
    );
    assert.equal(result.summary.households, 80);
    assertShare(result, plain);
    assert.equal((await fit(spec('', 'randomResponders = "keep"'), files)).summary.households, 100);
  });
});
