import assert from 'node:assert/strict';
import { Random } from '../../../src/numerics/random';
import { example, fixed, guessed, type Row, seen } from '../../support/messy';

const media = example('advertising').rows;
const shops = example('network').rows;
const coffee = example('cannibalization').rows;
const tracker = (columns: (row: Row, t: number) => Row) =>
  media.map((row, t) => ({ Date: row.week, Revenue: row.revenue, ...columns(row, t) }));

describe('New Model', () => {
  for (const kind of ['advertising', 'network', 'cannibalization', 'choice', 'demand'])
    it(`names every column of a file for ${kind}, in a role or as unused`, async () => {
      const rows = example(kind)
        .rows.slice(0, 1200)
        .map((row, i) => ({ ...row, Empty: '', Same: 'x', Note: `note ${i}` }));
      const { line, unused } = await guessed(kind, rows);
      for (const part of [/empty: Empty/, /the same in every row: Same/, /Note/]) assert.match(unused, part);
      const lost = Object.keys(rows[0]).filter(
        (name) => !(line + unused).includes(name.replace(/(?<=^price|^feature)_.*/, '_*')),
      );
      assert.deepEqual(lost, []);
    });

  it('knows channels by their everyday names, and leaves out their total and other measures of sales', async () => {
    const { line, unused, codes } = await guessed(
      'advertising',
      tracker(({ tv, search, social, print, revenue, price }) => ({
        ...{ TV: tv, PPC: search, TikTok: social, Email: print, Media: tv + search + social + print },
        ...{ Orders: Math.round(revenue / 31), Sessions: revenue / 2 + tv, Price: price },
      })),
    );
    assert.match(line, /sales = Revenue themes = \[TV, PPC, TikTok, Email\] controls = \[Price\]/);
    assert.match(unused, /total of other columns: Media.*Orders, Sessions/);
    assert.deepEqual(codes, []);
  });

  it('marks a column that may be a channel until a click settles it', async () => {
    const rows = tracker(({ tv, search, print }) => ({ TV: tv, Search: search, Kiosk: print }));
    const made = await guessed('advertising', rows);
    assert.deepEqual([made.codes, made.prepared], [['unsettled-guess'], undefined]);
    const roles = async (title: string) => {
      const { prepared, codes } = await seen(fixed(made.spec, made, title), rows);
      assert.deepEqual(codes, []);
      return [
        prepared.campaign.themes.map(({ name, paid }) => name + (paid ? '' : '!')),
        prepared.campaign.controls.map(({ name }) => name),
      ].join('|');
    };
    assert.equal(await roles('Keep Kiosk'), 'TV,Search,Kiosk|');
    assert.equal(await roles('to controls'), 'TV,Search|Kiosk');
    assert.equal(await roles('to organic'), 'TV,Search,Kiosk!|');
    assert.equal(await roles('Leave Kiosk out'), 'TV,Search|');
  });

  it('asks which of two measures is the sales, and takes their total if there is one', async () => {
    const parts = ({ tv, revenue, search }: Row) => ({
      TV: tv,
      'Online revenue': search,
      'Store revenue': revenue - search,
    });
    const open = await guessed(
      'advertising',
      media.map((row) => ({ Date: row.week, ...parts(row) })),
    );
    assert.match(open.line, /sales = guess\(`Online revenue`, `Store revenue`, `Online revenue` \+ `Store revenue`\)/);
    assert.match((await guessed('advertising', tracker(parts))).line, /sales = Revenue themes = \[TV\]/);
  });

  it('pairs exposure with its spend, by name or by how they move', async () => {
    const rows = tracker(({ tv, search, social, print }, t) => ({
      ...{
        'TV GRPs': tv / 90,
        'TV cost': tv,
        'Search spend': search,
        'Meta spend': social,
        'FB impressions': social * (70 + (t % 5)),
      },
      ...{ 'TV spots': Math.round(tv / 700), 'Emails sent': print, Kiosk: (t * t) % 13 > 6 ? 0 : 100 + 7 * t },
    }));
    const made = await guessed('advertising', rows);
    assert.match(
      made.line,
      /themes = \[`TV GRPs`, `Search spend`, `FB impressions`\] spend = \[`TV cost`, `Search spend`, `Meta spend`\] organic = \[`Emails sent`\]/,
    );
    assert.match(made.unused, /second measure of a channel: `TV spots`/);
    const { campaign } = (await seen(fixed(made.spec, made, 'to themes and spend'), rows)).prepared;
    assert.deepEqual(
      campaign.themes.map(({ paid }) => paid),
      [true, true, true, true, false],
    );
  });

  it('says that there are no costs where a file has only exposure', async () => {
    const { line, codes } = await guessed(
      'advertising',
      tracker(({ tv, search }) => ({ tv_grp: tv / 90, search_clicks: search })),
    );
    assert.match(line, /themes = \[tv_grp, search_clicks\] spend = \[\]/);
    assert.deepEqual(codes, []);
  });

  it('takes each channel once and in one unit, and no cost that follows from sales', async () => {
    const { line, unused, codes } = await guessed(
      'advertising',
      tracker(({ tv, search, social, revenue }, t) => ({
        ...{
          'TV (£000)': tv / 1000,
          'Search (£)': search,
          'Search ($)': 1.2 * search,
          'Search budget': 9000 + (t % 9),
        },
        ...{ 'Pepsi Search (£)': social, Postage: revenue / 20 + t },
      })),
    );
    assert.match(line, /themes = \[1000 \* `TV \(£000\)`, `Search \(£\)`, guess\(`Pepsi Search \(£\)`/);
    for (const part of [
      /second measure of a channel: `Search \(\$\)`/,
      /not what was spent: `Search budget`/,
      /hide the effect: Postage/,
    ])
      assert.match(unused, part);
    assert.deepEqual(codes, ['unsettled-guess']);
  });

  it('finds units under any name, and the cost of one', async () => {
    const rows = shops.map(({ units, cost, ...row }) => ({
      ...row,
      Sales: units * row.price,
      Crates: units,
      cost: cost * units,
    }));
    assert.match((await guessed('network', rows)).line, /sales = Crates price = price .*cost = cost \/ Crates/);
  });

  it('reads weeks as 2301 and as 2023.01, newest first', async () => {
    for (const write of [(year, week) => `${year}${week}`, (year, week) => `20${year}.${week}`]) {
      const rows = media.map(({ revenue, tv }, t) => ({
        week: write(21 + Math.floor(t / 52), String((t % 52) + 1).padStart(2, '0')),
        revenue,
        tv,
      }));
      const { prepared, codes } = await guessed('advertising', rows.reverse());
      assert.deepEqual([codes, [...prepared.campaign.sales]], [[], media.map(({ revenue }) => revenue)]);
    }
  });

  it('makes a theme of each channel in a long file', async () => {
    const rows = media.flatMap((row) =>
      ['tv', 'search'].map((channel) => ({ week: row.week, channel, spend: row[channel], revenue: row.revenue })),
    );
    const { campaign } = (await guessed('advertising', rows)).prepared;
    assert.deepEqual(
      [campaign.themes.length, campaign.sales[0], campaign.themes[1].spend[0]],
      [2, media[0].revenue, media[0].search],
    );
  });

  it('prefers dates to week numbers, joins weeks to their years, and falls back on the order of the rows', async () => {
    const week = (t: number) => ({ Year: 2021 + Math.floor(t / 52), Week: (t % 52) + 1 });
    assert.match(
      (
        await guessed(
          'advertising',
          tracker(({ tv }, t) => ({ ...week(t), tv })),
        )
      ).line,
      /period = Date sales/,
    );
    for (const period of [week, () => ({})]) {
      const { prepared, codes } = await guessed(
        'advertising',
        media.map(({ revenue, tv }, t) => ({ ...period(t), revenue, tv })),
      );
      assert.deepEqual([codes, [...prepared.campaign.sales]], [[], media.map(({ revenue }) => revenue)]);
    }
  });

  it('tells units from their value, and the price paid from the list price', async () => {
    const rows = shops.map(({ units, price, promoted, cost, ...row }, i) => ({
      ...{
        ...row,
        Sales: units * price,
        Units: units,
        'Base Units': 900,
        'List Price': 10 + (i % 3),
        'Avg Price': price,
        TPR: promoted,
      },
      Holiday: row.week.slice(5, 7) === '12' ? 'Christmas' : '',
    }));
    const { line, codes } = await guessed('network', rows);
    assert.match(line, /sales = Units price = `Avg Price` promotion = \[TPR\] controls = \[Holiday\]/);
    assert.deepEqual(codes, []);
  });

  it('finds the launch behind a stray sale and in a wide file, and asks where there are two', async () => {
    const stray = [
      { ...coffee.at(-1), product: 'Alder Cold Brew', week: coffee[0].week, units: 1 },
      ...coffee.filter(({ units }) => units > 0),
    ];
    assert.match((await guessed('cannibalization', stray)).line, /products = \["Alder Cold Brew"\]/);
    const weeks = new Map<string, Row>();
    for (const { week, product, units } of coffee)
      weeks.set(week, { week, 'Alder Cold Brew': 0, ...weeks.get(week), [product]: units });
    assert.match(
      (await guessed('cannibalization', [...weeks.values()])).line,
      /unpivot.*products = \["Alder Cold Brew"\]/,
    );
    const two = coffee.filter(({ product, week }) => product !== 'Birch Mocha' || week > '2023');
    assert.match(
      (await guessed('cannibalization', two)).line,
      /products = \[guess\("Birch Mocha", "Alder Cold Brew"\)\]/,
    );
  });

  describe('for choices', () => {
    const random = new Random(4);
    const pick = (count: number) => Math.floor(count * random.uniform());
    const tasks = Array.from({ length: 300 }, (_, t) => ({
      respondent: 1 + Math.floor(t / 10),
      task: 1 + (t % 10),
      answer: pick(3),
      options: [0, 1, 2].map(() => ({
        price: 2 + pick(4),
        time: 10 + pick(40),
        att3: 1 + pick(4),
        colour: ['red', 'blue'][pick(2)],
      })),
    }));

    it('keeps an attribute called time, and takes text and codes for levels', async () => {
      const rows = tasks.flatMap(({ options, answer, ...task }) =>
        options.map((option, j) => ({ ...task, alt: j + 1, ...option, choice: +(j === answer) })),
      );
      const { line, codes } = await guessed('choice', rows);
      assert.match(line, /terms = \[price, time, factor\(att3\), colour\]/);
      assert.deepEqual(codes, []);
    });

    const layouts: [string, (name: string, j: number) => string, (answer: number) => Row][] = [
      [
        'price.oak',
        (name, j) => `${name}.${['oak', 'elm', 'ash'][j]}`,
        (answer) => ({ got: ['oak', 'elm', 'ash'][answer] }),
      ],
      [
        'oak_price',
        (name, j) => `${['oak', 'elm', 'ash'][j]}_${name}`,
        (answer) => ({ got: ['Oak', 'Elm', 'Ash'][answer] }),
      ],
      ['price1', (name, j) => `${name === 'att3' ? 'att' : name}${j + 1}`, (answer) => ({ choice: answer + 1 })],
      ['alt1_price', (name, j) => `alt${j + 1}_${name.replace('3', '')}`, (answer) => ({ choice: answer + 1 })],
      ['answers from 0', (name, j) => `${name.replace('3', '')}_${j + 1}`, (answer) => ({ choice: answer })],
      [
        'flags',
        (name, j) => `${name}_${'ABC'[j]}`,
        (answer) => Object.fromEntries([0, 1, 2].map((j) => [`picked_${'ABC'[j]}`, +(j === answer)])),
      ],
    ];
    for (const [title, nameOf, answerOf] of layouts)
      it(`sees a wide file with ${title}`, async () => {
        const rows = tasks.map(({ options, answer, ...task }) => ({
          ...task,
          ...Object.fromEntries(
            options.flatMap((option, j) => Object.entries(option).map(([name, value]) => [nameOf(name, j), value])),
          ),
          ...answerOf(answer),
        }));
        const { prepared, codes, spec } = await guessed('choice', rows);
        assert.deepEqual(codes, [], spec);
        const { choices, read } = prepared.ingredients;
        assert.deepEqual(
          [choices.households.length, choices.occasions.counts.filter(Boolean).length, read.attributes.length],
          [30, 300, 6],
        );
      });
  });
});
