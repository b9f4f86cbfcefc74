import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { asHtml } from '../../src/report/as-html';
import { tableOf } from '../../src/report/table';
import { until } from '../editor/harness/until';
import { root, scratch } from '../support/cli';
import { barriers } from './accessibility';
import { usePanel } from './panel';
import { around, estimates, gallery, network, range, result, SHORT_NAMES } from './samples';
import { setTheme } from './themes';

const CONTROLS = [
  { type: 'choice', key: 'product', label: 'Product', options: ['Beer', 'Gin'], initial: 'Gin' },
  {
    type: 'slider',
    key: 'price',
    label: 'Price change',
    min: -0.5,
    max: 0.5,
    step: 0.1,
    initial: 0,
    format: 'percent',
  },
];

function everything(names: string[]): any {
  const samples = Object.entries(gallery(names));
  const tables = [
    ...new Map(samples.flatMap(([, sample]) => sample.tables).map((table) => [table.name, table])).values(),
  ];
  const items = [...samples.map(([, { main }]) => main), { type: 'table' as const, table: tables[0].name }];
  const checks = (['good', 'caution', 'bad'] as const).map((verdict) => ({
    verdict,
    title: verdict,
    text: 'So it is.',
  }));
  const report = { findings: [`${names[0]} wins.`], checks, tables, sections: [{ title: 'All', items }] };
  return { ...result(report, names[0]), actions: ['export', 'compare'], controls: CONTROLS };
}

describe('working with a result', () => {
  const panel = usePanel();
  const posted = (type: string) => panel.page.evaluate<any[]>(`posted.filter((message) => message.type === '${type}')`);
  const saved = () => until('a file', async () => (await posted('save'))[0]);

  it('asks one what-if at a time, the latest, and can write it into the spec', async () => {
    await panel.open({ ...result({}), controls: CONTROLS } as any);
    await panel.page.getByRole('slider', { name: 'Price change' }).press('ArrowRight');
    await panel.page.getByRole('radio', { name: 'Beer' }).click();
    assert.deepEqual(
      (await posted('what-if')).map(({ values }) => values),
      [{ product: 'Gin', price: 0 }],
    );

    const tables = [estimates('gains', { name: 'Name' }, [{ name: 'Gin', ...around(2, 1) }])];
    await panel.send({
      type: 'answer',
      answer: { findings: ['Gin <b>gains</b>.'], tables, figures: [], spec: 'a {}' },
    });
    assert.deepEqual(
      [await panel.texts('.answer p'), await panel.texts('td')],
      [['Gin <b>gains</b>.'], ['Gin', '2.00', '1.00', '3.00']],
    );
    assert.deepEqual((await posted('what-if'))[1].values, { product: 'Beer', price: 0.1 });
    await panel.page.getByText('Write this into the spec').click();
    assert.deepEqual((await posted('write-scenario'))[0].values, { product: 'Beer', price: 0.1 });
  });

  it('edits, adds and removes the rows of a what-if', async () => {
    const initial = [{ name: 'Ours', values: { product: 'Gin', price: 0 } }];
    const rows = {
      type: 'rows',
      key: 'all',
      label: 'All',
      noun: 'drink',
      fields: CONTROLS,
      initial,
      least: 1,
      most: 2,
    };
    await panel.open({ ...result({}), controls: [rows] } as any);
    const { page } = panel;
    await page.getByText('Add a drink').click();
    await page.getByRole('radio', { name: 'Beer' }).last().click();
    await page.getByRole('textbox').last().fill('Ours');
    await page.getByRole('textbox').last().press('Enter');
    assert.deepEqual(await barriers(page), []);
    await page.getByText('Remove').first().click();
    await panel.send({ type: 'answer', answer: { findings: [], tables: [], figures: [], spec: '' } });
    assert.deepEqual(JSON.parse((await posted('what-if'))[1].values.all), [
      { name: 'Ours 2', values: { product: 'Beer', price: 0 } },
    ]);
    assert.equal(await page.locator('vscode-button[disabled]', { hasText: 'Write this' }).count(), 1);
  });

  it('saves the rows that a search finds as CSV, by their own names and as text', async () => {
    const names = ['=Café', ...range(30).map((i) => `Tea ${i}`)];
    const tables = [
      estimates(
        'gains',
        { name: 'Name' },
        names.map((name) => ({ name, ...around(2, 1) })),
      ),
    ];
    const sections = [{ title: 'A', items: [{ type: 'table' as const, table: 'gains' }] }];
    await panel.open(result({ tables, sections, naming: { labels: [['=Café', 'Coffee']] } }));
    await panel.page.getByRole('textbox').fill('coffee');
    assert.deepEqual(await panel.texts('td:first-child'), ['Coffee']);
    await panel.page.getByRole('button', { name: 'CSV' }).click();
    assert.equal(
      Buffer.from((await saved()).base64, 'base64').toString(),
      "\ufeffname,value,lower,upper\n'=Café,2,1,3\n",
    );
  });

  it('leaves the focus on the group picker when another group is drawn', async () => {
    for (const names of [['A', 'B'], SHORT_NAMES]) {
      await panel.open({ ...result({}), groups: { names } } as any);
      await panel.page.locator('header :is([aria-checked=true], vscode-dropdown)').focus();
      await panel.send({ ...result({}), groups: { names, shown: names[0] } } as any);
      assert.equal(await panel.page.locator('header .field :focus').count(), 1);
    }
  });

  for (const [name, sample] of [
    ['a network', network(SHORT_NAMES)],
    ['a chart', Object.values(gallery(SHORT_NAMES)).find(({ main }) => main.type === 'lines')!],
  ] as const) {
    it(`saves ${name} as a PNG with its colours`, async () => {
      await panel.open(result(sample));
      await panel.page.getByRole('button', { name: 'PNG' }).click();
      const { base64 } = await saved();
      const blue = await panel.page.evaluate<number>(`(async () => {
        const image = Object.assign(new Image(), { src: 'data:image/png;base64,${base64}' });
        await image.decode();
        const pen = new OffscreenCanvas(image.width, image.height).getContext('2d');
        pen.drawImage(image, 0, 0);
        return new Uint32Array(pen.getImageData(0, 0, image.width, image.height).data.buffer).filter((pixel) => (pixel & 255) < 90 && ((pixel >> 16) & 255) > 160).length;
      })()`);
      assert.ok(blue > 1000, `${blue} blue pixels`);
    });
  }

  for (const theme of ['light', 'dark', 'contrast'] as const) {
    it(`passes the accessibility check in the ${theme} theme`, async () => {
      await panel.open(everything(SHORT_NAMES));
      await setTheme(panel.page, theme);
      await panel.settle();
      assert.deepEqual(await barriers(panel.page), []);
      await panel.page.getByRole('tab', { name: 'What if' }).click();
      assert.deepEqual(await barriers(panel.page), []);
    });
  }

  it('exports one page that draws everything offline, with labels kept as text', async () => {
    const [script, style] = ['page.js', 'page.css'].map((name) => readFileSync(join(root, 'dist', name), 'utf8'));
    const odd = '</script><i>$& "x"<!--';
    const shown = everything([odd, ...SHORT_NAMES]);
    const headings = Object.fromEntries(range(16).map((i) => [`c${i}`, [`Column ${i}`, 'number'] as const]));
    const row = Object.fromEntries(range(16).map((i) => [`c${i}`, 1234567]));
    shown.report.tables.push(tableOf({ name: 'wide', title: 'Wide' }, headings, [row]));
    shown.report.sections.push({ title: 'Wide', items: [{ type: 'table', table: 'wide' }] });
    const file = join(scratch(), 'report.html');
    writeFileSync(
      file,
      asHtml(shown, { script, style, scriptSha256: createHash('sha256').update(script).digest('base64') }),
    );

    const page = await panel.page.context().browser()!.newPage({ offline: true });
    const heard: string[] = [];
    page.on('request', (request) => heard.push(request.url()));
    page.on('console', (message) => message.type() === 'error' && heard.push(message.text()));
    await page.goto(pathToFileURL(file).href);
    assert.deepEqual(
      [
        await page.title(),
        await page.locator('h1').innerText(),
        await page.locator('i, [role=alert], [role=tab]').count(),
      ],
      [odd, odd, 0],
    );
    assert.equal(await page.locator('figure:visible').count(), shown.report.sections[0].items.length - 1);
    assert.match(await page.locator('#app').innerText(), /Seed\s+20240[^]*sales\.csv[^]*lags = 2/);
    assert.deepEqual([heard, await barriers(page)], [[pathToFileURL(file).href], []]);

    await page.evaluate('dispatchEvent(new Event("beforeprint"))');
    await page.emulateMedia({ media: 'print' });
    await page.setViewportSize({ width: 688, height: 1000 });
    const ends = await page.evaluate<number[]>(
      '[...document.querySelectorAll("table")].map((table) => table.getBoundingClientRect().right)',
    );
    assert.equal(ends.length, 2);
    assert.ok(Math.max(...ends) <= 688, `a table ends at ${Math.max(...ends)}`);
  });
});
