import assert from 'node:assert/strict';
import { barriers } from './accessibility';
import { usePanel } from './panel';
import { LONG_NAMES, around, estimates, network, result } from './samples';

const links = [
  { kind: 'price', from: 'Tea', to: 'Milk', stability: 0.75, ...around(0.2, 0.1) },
  { kind: 'price', from: 'Tea', to: 'Coffee', stability: 0.25, ...around(-0.8, 0.1) },
  { kind: 'price', from: 'Milk', to: 'Tea', stability: null, ...around(0.4, 0.1) },
  { kind: 'promotion', from: 'Tea', to: 'Coffee', stability: 1, ...around(0.5, 0.1) },
  { kind: 'promotion', from: 'Tea', to: 'Tea', stability: 1, ...around(0.5, 0.1) },
];
const ends = { kind: 'Kind', from: 'From', to: 'To' };
const drinks = result({
  main: network(['Tea', 'Milk', 'Coffee', 'Water']).main,
  tables: [
    estimates('links', { ...ends, stability: ['Stability', 'percent'] }, links),
    estimates(
      'responses',
      { ...ends, week: ['Week', 'integer'] },
      links.flatMap((link) => [0, 1].map((week) => ({ ...link, week }))),
    ),
  ],
});

describe('a network', () => {
  const panel = usePanel();
  const arrows = () =>
    panel.page
      .locator('.edge')
      .evaluateAll((all: SVGElement[]) => all.map(({ dataset }) => `${dataset.from}>${dataset.to}`).sort());

  it('tells sign by colour and dash, and strength by width', async () => {
    await panel.open(drinks);
    const [weak, middling, strong] = await panel.page.locator('.edge .shaft').evaluateAll((all) =>
      all
        .map((shaft) => getComputedStyle(shaft))
        .map((style) => ({
          colour: style.stroke,
          dash: style.strokeDasharray,
          width: parseFloat(style.strokeWidth),
        })),
    );
    assert.ok(weak.width < middling.width);
    assert.ok(middling.width < strong.width);
    assert.deepEqual([weak.colour, weak.dash], [middling.colour, 'none']);
    assert.ok(strong.colour !== weak.colour);
    assert.ok(strong.dash !== 'none');
    assert.deepEqual((await panel.texts('.legend li')).slice(0, 2), ['Raises sales', 'Lowers sales']);
  });

  it('points each arrow at its target', async () => {
    await panel.open(drinks);
    const box = async (selector: string) => (await panel.page.locator(selector).boundingBox())!;
    const [head, target] = [await box('.edge[data-to=Coffee] .head'), await box('.node[data-name=Coffee] circle')];
    assert.ok(Math.hypot(head.x - target.x, head.y - target.y) < 30);
  });

  it('follows the threshold, which spares rows with no value, and the switch', async () => {
    await panel.open(drinks);
    assert.deepEqual(await arrows(), ['Milk>Tea', 'Tea>Coffee', 'Tea>Milk']);
    await panel.page.getByRole('slider', { name: 'Least stability' }).fill('0.75');
    assert.deepEqual(await arrows(), ['Milk>Tea', 'Tea>Milk']);
    await panel.page.getByRole('radio', { name: 'price' }).press('ArrowRight');
    assert.deepEqual(await arrows(), ['Tea>Coffee', 'Tea>Tea']);
    await panel.page.keyboard.press('ArrowRight');
    assert.deepEqual(await panel.texts('.picture'), ['No links were found.']);
  });

  it('lists the links of a node and draws the detail of one, from the keyboard alone', async () => {
    await panel.open(drinks);
    await panel.page.getByRole('slider').focus();
    for (const key of ['Tab', 'ArrowRight', 'ArrowLeft', 'Enter']) await panel.page.keyboard.press(key);
    assert.deepEqual(await panel.texts('.links :is(h3, button span)'), ['Tea', 'Coffee', 'Milk', 'Milk']);
    for (const key of ['Tab', 'Enter']) await panel.page.keyboard.press(key);
    assert.deepEqual(await panel.texts('.detail h3'), ['Tea → Coffee']);
    await panel.page.locator('.detail figure[data-type=lines] canvas').press('End');
    assert.deepEqual(await panel.texts('.detail .tooltip b'), ['−0.800 (−0.900 to −0.700)']);
    await panel.page.locator('.node[data-name=Tea]').press('Escape');
    assert.equal(await panel.page.locator('.links, .detail figure').count(), 0);
  });

  it('draws the detail of a clicked arrow from the matching rows', async () => {
    await panel.open(drinks);
    await panel.page.getByRole('radio', { name: 'promotion' }).click();
    await panel.page.locator('.edge[data-to=Coffee] .head').click();
    await panel.page.locator('.detail').getByRole('button', { name: 'Table' }).click();
    assert.deepEqual(await panel.texts('.detail td:nth-child(-n+3)'), [
      'promotion',
      'Tea',
      'Coffee',
      'promotion',
      'Tea',
      'Coffee',
    ]);
  });

  it('names every node within the picture, and no name covers another', async () => {
    for (const width of [380, 700, 1400]) {
      await panel.open(result({}), width);
      for (const count of [2, 8, 11, 24, 60]) {
        await panel.send(result(network(LONG_NAMES.slice(0, count))));
        const [frame, ...names] = await panel.page
          .locator('.graph, .node text')
          .evaluateAll((all) => all.map((element) => element.getBoundingClientRect().toJSON()));
        const where = `${count} nodes in ${width} pixels`;
        assert.equal(names.length, count);
        names.forEach((a, i) => {
          assert.ok(a.left >= frame.left, where);
          assert.ok(a.right <= frame.right, where);
          assert.ok(a.top >= frame.top, where);
          assert.ok(a.bottom <= frame.bottom, where);
          const covers = (b: typeof a) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
          assert.ok(!names.slice(0, i).some(covers), where);
        });
      }
    }
  });

  it('passes the accessibility check where names are shortened', async () => {
    await panel.open(result(network(LONG_NAMES.slice(0, 24))), 380);
    assert.ok((await panel.texts('.node text')).some((text) => text.includes('…')));
    assert.deepEqual(await barriers(panel.page), []);
  });
});
