import assert from 'node:assert/strict';
import type { Figure } from '../../src/report/figures';
import type { Cell } from '../../src/report/table';
import { Palette } from '../../webview/figures/palette';
import { usePanel } from './panel';
import { INTERVAL, LONG_NAMES, SHORT_NAMES, around, estimates, gallery, range, result } from './samples';

const [BLUE, ORANGE, GREEN, VERMILION, GREY] = ['#0072b2', '#e69f00', '#009e73', '#d55e00', '#858585'];

describe('a figure', () => {
  const panel = usePanel();

  function show(figure: object, rows: Record<string, Cell>[]) {
    const filled = rows.map((row) => ({
      name: null,
      group: null,
      x: null,
      total: null,
      lower: null,
      upper: null,
      ...row,
    }));
    const table = estimates('rows', { name: 'Name', group: 'Group', x: ['Week', 'number'], total: 'Total' }, filled);
    return panel.open(result({ tables: [table], main: { title: 'Title', table: 'rows', ...figure } as Figure }));
  }

  async function placeOf(text: string) {
    const found = (await panel.written()).find((written) => written.text === text);
    assert.ok(found, `"${text}" is not written`);
    return found;
  }

  /** The colour where two labels meet, as a reader would find it from the axes, whatever its opacity. */
  async function colourAt(across: string, down: string, dx = 0) {
    // Just off the grid lines.
    const point = [(await placeOf(across)).x + 2 + dx, (await placeOf(down)).y + 2];
    const [r, g, b, alpha] = await panel.page
      .locator('canvas')
      .evaluate(
        (canvas: HTMLCanvasElement, [x, y]) => [...canvas.getContext('2d')!.getImageData(x, y, 1, 1).data],
        point,
      );
    const isNear = (hex: string) =>
      [r, g, b].every((part, i) => Math.abs(part - parseInt(hex.slice(1 + 2 * i, 3 + 2 * i), 16)) < 40);
    return alpha < 40 ? undefined : [BLUE, ORANGE, GREEN, VERMILION, GREY].find(isNear);
  }

  async function tipAfter(...keys: string[]) {
    for (const key of keys) await panel.page.locator('canvas').press(key);
    return panel.texts('.tooltip :is(strong, span, b)');
  }

  it('ranks a long list either way, and gives a known value no interval', async () => {
    const values = range(25).map((i) => ((i * 7) % 25) - 12);
    const rows = values.map((value, i) => ({ name: `Item ${i}`, value, lower: value, upper: value }));
    await show({ type: 'intervals', label: 'name', value: 'value', ...INTERVAL }, rows);
    const top = async () => (await panel.written()).find(({ text }) => text.startsWith('Item'))!.text;
    for (const [order, value] of [
      ['highest first', 12],
      ['lowest first', -12],
    ] as const) {
      await panel.page.getByText(order).click();
      await panel.settle();
      assert.equal(await top(), `Item ${values.indexOf(value)}`);
    }
    assert.ok((await panel.written()).every(({ text }) => !text.includes(' to ')));
  });

  for (const width of [380, 1400]) {
    it(`of every type fits ${width} pixels with 60 long names, and has tooltips and a table`, async () => {
      const samples = Object.values(gallery(LONG_NAMES));
      const sections = [{ title: 'All', items: samples.map(({ main }) => main) }];
      await panel.open(result({ tables: [...new Set(samples.flatMap(({ tables }) => tables))], sections }), width);
      const found = await panel.page.locator('figure').evaluateAll((all: HTMLElement[]) =>
        all.map((figure) => {
          figure.querySelector('canvas')?.dispatchEvent(new KeyboardEvent('keydown', { key: 'Home' }));
          figure.querySelector('.edge')?.dispatchEvent(new PointerEvent('pointermove'));
          figure.querySelector<HTMLElement>('figcaption button')!.click();
          return [
            figure.dataset.type,
            Boolean(figure.querySelector('.tooltip b')),
            figure.querySelectorAll('tbody tr').length,
          ];
        }),
      );
      assert.deepEqual(
        found,
        samples.map(({ main }) => [main.type, true, 25]),
      );
      assert.equal(new Set(found.map(([type]) => type)).size, 8);
      assert.deepEqual(
        (await panel.written()).filter(({ clipped }) => clipped),
        [],
      );
      assert.ok(await panel.page.evaluate('document.documentElement.scrollWidth <= innerWidth'));
    });
  }

  it('draws only the rows left by `where` and a dropdown, and lists the same rows', async () => {
    const rows = SHORT_NAMES.flatMap((name, i) => ['ours', 'theirs'].map((group) => ({ name, group, value: i + 1 })));
    const pickers = [{ column: 'name', label: 'Product', initial: 'Cereal' }];
    await show({ type: 'bars', label: 'group', value: 'value', where: { group: 'ours' }, pickers }, rows);
    assert.deepEqual(await tipAfter('End'), ['ours', 'Effect', '3.00']);
    await panel.page.getByRole('combobox', { name: 'Product' }).click();
    await panel.page.getByRole('option', { name: 'Cookies' }).click();
    assert.deepEqual(await tipAfter('End'), ['ours', 'Effect', '5.00']);
    await panel.page.getByRole('button', { name: 'Table' }).click();
    assert.deepEqual(await panel.texts('td:nth-child(-n+2)'), ['Cookies', 'ours']);
  });

  it('of lines has its band, its marks, its axes and a tooltip under the pointer', async () => {
    const figure = {
      type: 'lines',
      x: 'x',
      axis: 'Units',
      layers: [{ y: 'value', ...INTERVAL }],
      marks: [{ axis: 'y', at: 70, label: 'Goal' }],
    };
    await show(
      figure,
      [10, 0, 4].map((x) => ({ x, ...around(40, 15) })),
    );
    assert.deepEqual([await colourAt('2', '50'), await colourAt('2', '60')], [BLUE, undefined]);
    for (const text of ['Units', 'Week', 'Goal']) await placeOf(text);
    await panel.page.locator('canvas').hover({ position: { x: (await placeOf('5')).x, y: 100 } });
    await panel.settle();
    assert.deepEqual(await tipAfter(), ['Week: 4.00', 'Effect', '40.0 (25.0 to 55.0)']);
  });

  it('piles areas up from zero, and those below zero down from it', async () => {
    const rows = Object.entries({ a: 25, b: 20, c: -15 }).flatMap(([group, value]) =>
      [0, 10].map((x) => ({ group, x, value })),
    );
    await show(
      { type: 'lines', x: 'x', axis: 'Units', series: 'group', stacked: true, layers: [{ y: 'value', style: 'area' }] },
      rows,
    );
    assert.deepEqual(await Promise.all(['−10', '20', '40'].map((y) => colourAt('5', y))), [GREEN, BLUE, ORANGE]);
  });

  it('starts each step of a waterfall where the last one ended', async () => {
    const rows = [
      { name: 'Gross', value: 105, total: true },
      { name: 'Lost', value: -50, total: false },
      { name: 'Won', value: 15, total: false },
      { name: 'Net', value: 70, total: true },
    ];
    await show({ type: 'waterfall', label: 'name', value: 'value', total: 'total' }, rows);
    const along = async (name: string) => [
      await colourAt('20', name),
      await colourAt('60', name),
      await colourAt('100', name),
    ];
    assert.deepEqual(await along('Gross'), [GREY, GREY, GREY]);
    assert.deepEqual(await along('Lost'), [undefined, VERMILION, VERMILION]);
    assert.deepEqual(await along('Won'), [undefined, BLUE, undefined]);
    assert.deepEqual(await along('Net'), [GREY, GREY, undefined]);
  });

  it('stacks bars on each side of zero', async () => {
    const rows = Object.entries({ a: 25, b: 20, c: -15 }).map(([group, value]) => ({ name: 'Tea', group, value }));
    await show({ type: 'bars', label: 'name', value: 'value', series: 'group', stacked: true }, rows);
    assert.deepEqual(await Promise.all(['−10', '20', '40'].map((x) => colourAt(x, 'Tea'))), [GREEN, BLUE, ORANGE]);
    assert.deepEqual(await tipAfter('End'), ['Tea · c', 'Effect', '−15.0']);
  });

  it('puts the point of an interval at its estimate, and hides a series from the legend', async () => {
    const rows = [
      { name: 'Tea', group: 'ours', ...around(40, 12) },
      { name: 'Milk', group: 'theirs', ...around(20, 5) },
    ];
    await show({ type: 'intervals', label: 'name', ...INTERVAL, series: 'group', reference: 0 }, rows);
    assert.deepEqual(
      [await colourAt('40', 'Tea'), await colourAt('20', 'Tea'), await colourAt('20', 'Milk')],
      [BLUE, undefined, ORANGE],
    );
    await placeOf('0');
    await panel.page.getByRole('button', { name: 'ours' }).click();
    assert.deepEqual(await tipAfter('Home'), ['Milk · theirs', 'Effect', '20.0 (15.0 to 25.0)']);
  });

  it('colours the cells of a heat map by sign, under their own names', async () => {
    const rows = [
      { name: 'Tea', group: 'North', value: -2 },
      { name: 'Tea', group: 'South', value: 2 },
      { name: 'Milk', group: 'North', value: 2 },
    ];
    await show({ type: 'heatmap', x: 'group', y: 'name', value: 'value' }, rows);
    const cells = [
      ['North', 'Tea'],
      ['South', 'Tea'],
      ['North', 'Milk'],
      ['South', 'Milk'],
    ];
    assert.deepEqual(await Promise.all(cells.map(([x, y]) => colourAt(x, y, 35))), [VERMILION, BLUE, BLUE, undefined]);
    assert.deepEqual(await panel.texts('.ends span'), ['−2.00', '0', '2.00']);
  });

  it("fades a heat map's cell that may be zero", async () => {
    const rows = [
      { name: 'Tea', group: 'North', value: -2, lower: -3, upper: -1 },
      { name: 'Tea', group: 'South', value: 2, lower: -1, upper: 5 },
    ];
    await show({ type: 'heatmap', x: 'group', y: 'name', ...INTERVAL }, rows);
    assert.deepEqual([await colourAt('North', 'Tea', 35), await colourAt('South', 'Tea', 35)], [VERMILION, undefined]);
    assert.match(await panel.page.locator('figure').innerText(), /faded where its interval includes zero/);
  });

  it('centres the turned names of a heat map on their narrow columns', async () => {
    const rows = range(45).map((i) => ({ name: 'Tea', group: `Store ${i}`, value: i === 20 ? -1 : 1 }));
    await show({ type: 'heatmap', x: 'group', y: 'name', value: 'value' }, rows);
    const colours = await Promise.all([-14, -6, 2, 12].map((dx) => colourAt('Store 20', 'Tea', dx)));
    assert.deepEqual(colours, [BLUE, VERMILION, VERMILION, BLUE]);
  });

  it('keeps the sign of a flow, and both ways between two names', async () => {
    const rows = [
      { name: 'Tea', group: 'Milk', value: 5 },
      { name: 'Milk', group: 'Tea', value: -3 },
    ];
    await show({ type: 'flows', from: 'name', to: 'group', value: 'value' }, rows);
    assert.deepEqual(await tipAfter('End'), ['Milk → Tea', 'Effect', '−3.00']);
    assert.equal((await panel.written()).filter(({ text }) => text === 'Tea').length, 2);
    assert.match((await panel.texts('.legend li')).join(), /Below zero/);
  });

  it('keeps long names apart, and cross effects in sight beside own ones, in a narrow heat map', async () => {
    const names = ['Honey', 'Bran', 'Muesli'].map((kind) => `Northern Valley Farms ${kind} Breakfast Family Pack`);
    const rows = names.flatMap((name, i) =>
      names.map((group, j) => ({ name, group, value: i === j ? -3 : 0.01 * (1 + j) })),
    );
    const many = range(20).map((i) => ({ name: `Item ${i}`, group: `Item ${i}`, value: -3 }));
    await show({ type: 'heatmap', x: 'group', y: 'name', value: 'value' }, [...rows, ...many]);
    const written = (await panel.written()).map(({ text }) => text).filter((text) => text.startsWith('Nor'));
    assert.equal(new Set(written.slice(0, 3)).size, 3);
    assert.equal(new Set(written.slice(-3)).size, 3);
    assert.deepEqual(await panel.texts('.ends span'), ['≤ −0.0300', '0', '0.0300']);
  });

  it('names the largest parts of a stack of many, and rounds to what an interval supports', async () => {
    const parts = range(12).map((i) => ({ name: 'Gain', group: `Part ${i}`, value: i }));
    await show({ type: 'bars', label: 'name', value: 'value', series: 'group', stacked: true }, parts);
    assert.deepEqual(await panel.texts('.legend li'), [...[11, 10, 9, 8, 7, 6, 5].map((i) => `Part ${i}`), '5 others']);
    await show({ type: 'intervals', label: 'name', ...INTERVAL }, [
      { name: '`TV spend`', value: 70688, lower: 50123, upper: 91876 },
    ]);
    await Promise.all([placeOf('TV spend'), placeOf('70,700 (50,100 to 91,900)')]);
    assert.deepEqual(await panel.texts('.legend li'), ['90% interval']);
  });

  it('shortens numbers that would squeeze the picture, and lists the names of points in one place', async () => {
    await show({ type: 'bars', label: 'name', ...INTERVAL }, [{ name: 'TV', ...around(7.07e9, 2e9) }]);
    await placeOf('7.07B (5.07B to 9.07B)');
    const together = SHORT_NAMES.map((name) => ({ name, x: 0, value: 0 }));
    await show({ type: 'scatter', x: 'x', y: 'value', label: 'name' }, [...together, { name: 'Tea', x: 1, value: 1 }]);
    await placeOf('6 here (see below)');
    assert.match((await panel.texts('.picture .note'))[0], /Beer, Bottled juice, .* and Soft drinks\.$/);
  });

  it('keeps the first column of half a matrix first, and tells a blank cell from a zero', async () => {
    await show({ type: 'heatmap', x: 'group', y: 'name', value: 'value' }, [
      { group: 'First', name: 'Second', value: 0 },
      { group: 'First', name: 'Third', value: 1 },
      { group: 'Second', name: 'Third', value: null },
    ]);
    const seconds = (await panel.written()).filter(({ text }) => text === 'Second').map(({ x }) => x);
    assert.ok((await placeOf('First')).x < Math.max(...seconds));
    const ramp = await panel.page.locator('.ramp').evaluate((element) => element.style.backgroundImage);
    const [red, , blue] = ramp.match(/\d+/g)!.map(Number);
    assert.ok(blue - red > 30, `zero is not tinted: ${red}, ${blue}`);
  });

  it('gives a name one colour in all the figures of a tab', () => {
    const palette = new Palette();
    assert.deepEqual(palette.slotsFor(['current', 'best']), [0, 1]);
    assert.deepEqual(palette.slotsFor(['Best plan', 'Other', 'Current plan']), [1, 2, 0]);
  });

  it('says what it leaves out', async () => {
    await show({ type: 'scatter', x: 'x', y: 'value', label: 'name' }, [
      { name: 'Tea', x: 1, value: 2 },
      { name: 'Milk', value: 3 },
    ]);
    await placeOf('Tea');
    assert.match((await panel.texts('.picture .note')).join(), /Not drawn.* 1 of 2/);
    await show(
      { type: 'bars', label: 'name', value: 'value' },
      range(1000).map((i) => ({ name: `Item ${i}`, value: i })),
    );
    assert.match((await panel.texts('.picture .note')).join(), /first \d+ of 1,000/);
  });

  it('of every type survives one row, and rows with no numbers', async () => {
    for (const value of [0, 7, null]) {
      const samples = Object.values(gallery(SHORT_NAMES));
      const tables = samples
        .flatMap((sample) => sample.tables)
        .map((table) => ({
          ...table,
          columns: table.columns.map((column) => ({
            ...column,
            values: [column.format === 'text' ? column.values[0] : value],
          })),
        }));
      await panel.open(result({ tables, sections: [{ title: 'All', items: samples.map(({ main }) => main) }] }));
      assert.deepEqual(await panel.texts('[role=alert]'), []);
      assert.equal(await panel.page.locator('figure .picture:not(:empty)').count(), samples.length);
      assert.doesNotMatch(JSON.stringify((await panel.written()).map(({ text }) => text)), /NaN|undefined|∞/);
    }
  });
});
