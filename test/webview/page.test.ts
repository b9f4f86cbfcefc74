import assert from 'node:assert/strict';
import { tableOf } from '../../src/report/table';
import { usePanel } from './panel';
import { SHORT_NAMES, gallery, network, range, result } from './samples';
import { setTheme } from './themes';

const figures = gallery(SHORT_NAMES);
const full = result({
  headline: [
    { label: 'Gain', estimate: 123_456, lower: -20_111, upper: 260_987, format: 'money', signed: true },
    { label: 'Share', estimate: 0.25, format: 'percent' },
  ],
  naming: { labels: [], currency: '£' },
  findings: ['Beer leads.', 'Cheese follows.'],
  checks: [
    { verdict: 'good', title: 'Converged', text: 'Every store did.' },
    { verdict: 'caution', title: 'Stores disagree', text: 'Look at each.' },
    { verdict: 'caution', title: 'Sales drift', text: 'Add a trend.', weight: 2 },
    { verdict: 'bad', title: 'Too few weeks', text: 'Add weeks.' },
  ],
  warnings: range(9).map((i) => ({ code: 'constant', message: `Series ${i} is constant.` })),
  main: figures.network.main,
  tables: [...figures.network.tables, ...figures.bars.tables],
  sections: [
    { title: 'Parts', items: [{ type: 'text', text: 'Three parts.' }, figures.bars.main] },
    { title: 'Responses', items: [{ type: 'table', table: 'responses' }] },
    { title: 'Stack', items: [figures.stack.main] },
  ],
});

describe('the panel', () => {
  const panel = usePanel();
  const tab = (name: string) => panel.page.getByRole('tab', { name });

  describe('as a page', () => {
    it('asks for its result, and leads with the headline, what would overturn it, the findings and the main figure', async () => {
      await panel.open(full);
      assert.deepEqual(await panel.page.evaluate('posted'), [{ type: 'ready' }]);
      const order = await panel.page.evaluate(
        '[...document.querySelector(".result").children].map((e) => e.className || e.localName)',
      );
      assert.deepEqual(order, ['header', 'headline', 'failed', 'findings', 'trust', 'block', 'tabs']);
      assert.deepEqual(await panel.texts('.headline dd'), ['+£123,000', '90%: −£20,100 to +£261,000', '25%', '']);
      assert.deepEqual(await panel.texts('h1, .findings p'), ['Drinks and snacks', 'Beer leads.', 'Cheese follows.']);
    });

    it('ranks the checks, and folds notes and passed checks into a line each', async () => {
      await panel.open(full);
      const lines = () => panel.texts('.check > :last-child:visible');
      const notes = range(9).map((i) => `Series ${i} is constant`);
      const checks = ['Too few weeks Add weeks.', 'Sales drift Add a trend.', 'Stores disagree Look at each.'];
      assert.deepEqual(await lines(), [
        ...checks,
        `9 notes on the data: ${notes.join(' · ')}`,
        '1 check passed: Converged',
      ]);
      await panel.page.getByText('9 notes').click();
      assert.deepEqual((await lines()).slice(4, 6), ['Series 0 is constant.', 'Series 1 is constant.']);
      await panel.open({ ...full, report: { ...full.report, headline: undefined } });
      assert.match((await lines())[3], /^9 more cautions: Series 0/);
    });

    it('draws a tab when it is first opened, and moves between tabs by the arrow keys', async () => {
      await panel.open(full);
      assert.equal(await panel.page.locator('canvas').count(), 1);
      await tab('Parts').press('End');
      const about = await panel.page.getByRole('tabpanel').innerText();
      for (const fact of [
        '20240',
        'Demandlab 1.2.3',
        'sales.csv',
        '48,213 bytes',
        '0123abcd'.repeat(8),
        '  lags = 2',
      ]) {
        assert.ok(about.includes(fact), fact);
      }
      await panel.page.keyboard.press('ArrowLeft');
      assert.deepEqual(await panel.texts('[role=tab][aria-selected=true]:focus'), ['Stack']);
      assert.equal(await panel.page.locator('canvas').count(), 2);
    });

    it('keeps the tab, the choices, the sort and the scroll through a reload', async () => {
      await panel.open(full);
      await panel.page.getByRole('radio', { name: 'promotion' }).click();
      await panel.page.getByRole('slider').fill('0.5');
      await panel.page.locator('.node[data-name=Cereal]').click();
      await tab('Responses').click();
      await panel.page.locator('th button', { hasText: 'Effect' }).click();
      await panel.page.evaluate('scrollTo(0, 700)');
      await panel.settle();
      const state = () => panel.texts('[aria-checked=true], output, .links h3, [aria-selected=true], [aria-sort], td');
      const before = await state();
      assert.deepEqual(before.slice(0, 5), ['promotion', '50%', 'Cereal', 'Responses', 'Effect']);
      await panel.reload(full);
      await panel.settle();
      assert.deepEqual(await state(), before);
      assert.equal(await panel.page.evaluate('scrollY'), 700);
    });

    it('replaces a result with an error or another result, and drops choices that no longer apply', async () => {
      await panel.open(full);
      await panel.page.getByRole('radio', { name: 'sales' }).click();
      await tab('Stack').click();
      await panel.send({ type: 'error', message: 'The file is damaged.' });
      assert.deepEqual(await panel.texts('[role=alert], figure'), ['The file is damaged.']);
      const { main, tables } = network(['A', 'B', 'C']);
      await panel.send(result({ tables, main: { ...main, pickers: [{ column: 'kind', label: 'Kind' }] } }, 'Second'));
      assert.deepEqual(await panel.texts('h1, [role=alert], [aria-checked=true], [aria-selected=true]'), [
        'Second',
        'price',
        'About',
      ]);
    });

    it('says which part cannot be drawn, and draws the rest', async () => {
      const items = [
        { type: 'table', table: 'absent' } as const,
        { ...figures.bars.main, value: 'gone' },
        figures.bars.main,
      ];
      await panel.open(result({ tables: figures.bars.tables, sections: [{ title: 'Parts', items }] }));
      const [table, column] = await panel.texts('[role=alert]');
      assert.match(table, /no table "absent"/);
      assert.match(column, /no column "gone"/);
      assert.equal(await panel.page.locator('canvas').count(), 1);
    });

    it('keeps labels from the data as text', async () => {
      const names = ['<img src=x>', '<i>Tea</i>', '__proto__', '"a" & b', 'constructor'];
      const samples = Object.values(gallery(names));
      const items = [...samples.map(({ main }) => main), { type: 'table', table: 'products' } as const];
      const tables = samples.flatMap((sample) => sample.tables);
      await panel.open(result({ findings: names, tables, sections: [{ title: names[0], items }] }, names[1]));
      await panel.page.locator('.node').first().click();
      assert.deepEqual(await panel.texts('h1, .links h3'), [names[1], names[0]]);
      assert.deepEqual(await panel.texts('td:first-child'), names);
      assert.equal(await panel.page.locator('img, i, [role=alert]').count(), 0);
    });

    it('repaints its charts when the theme changes', async () => {
      const paints = (colour: number[]) =>
        panel.page.locator('canvas').evaluate((canvas: HTMLCanvasElement, wanted) => {
          const { data } = canvas.getContext('2d')!.getImageData(0, 0, canvas.width, canvas.height);
          return new Uint32Array(data.buffer).includes(new Uint32Array(Uint8Array.of(...wanted, 255).buffer)[0]);
        }, colour);
      const [onLight, onDark] = [
        [0x00, 0x72, 0xb2],
        [0x4a, 0x9f, 0xe3],
      ];
      await panel.open(result(figures.bars));
      assert.ok(await paints(onLight));
      for (const theme of ['dark', 'light', 'contrast', 'contrastLight'] as const) {
        await setTheme(panel.page, theme);
        const isDark = theme === 'dark' || theme === 'contrast';
        assert.deepEqual([await paints(onDark), await paints(onLight)], [isDark, !isDark], theme);
      }
    });

    it('follows the width of the window, also in a tab that was closed meanwhile', async () => {
      await panel.open(full, 1200);
      await tab('About').click();
      await panel.page.setViewportSize({ width: 400, height: 800 });
      await tab('Parts').click();
      await panel.settle();
      for (const picture of ['.graph', 'canvas']) {
        const { width } = (await panel.page.locator(picture).boundingBox())!;
        assert.ok(width > 340, `${picture} is ${width} wide`);
        assert.ok(width < 400, `${picture} is ${width} wide`);
      }
    });
  });

  describe('with a table', () => {
    const showing = (rows: { name: string; units: number | null }[]) =>
      result({
        tables: [tableOf({ name: 'sales', title: 'Sales' }, { name: 'Name', units: ['Units', 'integer'] }, rows)],
        sections: [{ title: 'Sales', items: [{ type: 'table', table: 'sales' }] }],
      });
    const sortBy = async (heading: string) => {
      await panel.page.locator('table.data th button', { hasText: heading }).press('Enter');
      return panel.texts('td:last-child');
    };

    it('sorts up, down and back, with missing cells last and store 9 before store 10', async () => {
      await panel.open(showing([30, null, -4, 1000].map((units, i) => ({ name: `Store ${11 - i}`, units }))));
      assert.deepEqual(await sortBy('Units'), ['−4', '30', '1,000', '–']);
      assert.deepEqual(await sortBy('Units'), ['1,000', '30', '−4', '–']);
      assert.deepEqual(await sortBy('Units'), ['30', '–', '−4', '1,000']);
      assert.deepEqual(await sortBy('Name'), ['1,000', '−4', '–', '30']);
    });

    it('sorts, pages and searches 50,000 rows with one page in the document', async () => {
      await panel.open(showing(range(50_000).map((i) => ({ name: `Item ${i}`, units: (i * 7919) % 50_000 }))));
      assert.deepEqual(await sortBy('Units'), range(25).map(String));
      await panel.page.getByRole('button', { name: 'Next' }).click();
      assert.deepEqual(await panel.texts('.pager [role=status], tr:first-child td:last-child'), [
        'Rows 26 to 50 of 50,000',
        '25',
      ]);
      await panel.page.getByRole('textbox').fill('49999 item');
      assert.deepEqual(await panel.texts('td:first-child'), ['Item 49999']);
    });
  });
});
