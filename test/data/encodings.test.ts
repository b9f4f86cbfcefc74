import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { decodeText } from '../../src/data/decode-text';
import { readTable } from '../../src/data/read-table';
import { countryLists, LANGUAGES, outcomeOf } from '../support/country-tables';
import { checkEcho, look } from '../support/echo-kind';

const open = (name: string, settings = 'sales = sales') =>
  checkEcho(`model echo\ndata "d" { period = date; product = category; ${settings} }`, {
    d: readFileSync(join(__dirname, 'files', name)),
  });

describe('text', () => {
  for (const [name, products, encoding, word] of [
    ['sjis', ['ビール', 'ワイン'], 'shift_jis', 'ビール|ワイン'],
    ['cp1252', ['Café', 'Œuf'], 'windows-1252', 'Café|Œuf'],
  ] as const) {
    it(`is decoded from ${name}, with a word to check`, async () => {
      const { seen, codes, problems } = await open(`${name}.csv`);
      assert.deepEqual([seen.products.toSorted(), codes], [products, ['guessed-encoding']]);
      assert.match(problems[0].message, new RegExp(`as ${encoding}, which gives "(${word})"`));
    });
  }

  it('in Windows-1250 gets a warning, whose fix makes it right', async () => {
    const [{ message, fixes }] = (await open('cp1250.csv')).problems;
    assert.match(message, /as windows-1252, which gives "¯ywiec".*"windows-1250" gives "Żywiec"/);
    assert.deepEqual(
      fixes.map(({ title }) => title),
      ['windows-1252', 'windows-1250', 'windows-1251', 'shift_jis', 'gbk'].map((one) => `Add encoding = "${one}"`),
    );
    const { seen, codes } = await open('cp1250.csv', `sales = sales; ${fixes[1].change.setting}`);
    assert.deepEqual([seen.products.toSorted(), codes], [['Plzeň', 'Żywiec'], []]);
  });

  it('in UTF-16 without a mark is refused, with a fix that makes it right', async () => {
    for (const [place, encoding] of ['utf-16le', 'utf-16be'].entries()) {
      const bytes = iconv.encode(
        `week,sales\n${Array.from({ length: 50 }, (_, row) => `${row + 1},5\n`).join('')}`,
        encoding,
      );
      const [{ message, fixes }] = (await look(bytes)).problems;
      assert.match(message, /encoding = "utf-16le"/);
      assert.deepEqual((await look(bytes, fixes[place].change.setting)).seen.sales, Array(50).fill(5));
    }
  });

  const fileWith = (label: string, rows: number, head = 'week') =>
    [`${head},item,sales`, ...Array.from({ length: rows }, (_, row) => `${row},${label},${(37 * row) % 1000}.5`)].join(
      '\n',
    );

  const LABELS = [
    '£12',
    '¥100',
    'm²',
    'L’Oréal',
    'Größe',
    'Jalapeño',
    'Smørrebrød',
    'Crème',
    'São Paulo',
    'Straße',
    'créé',
    'Levi’s',
    '1\u00a0234',
  ];
  const withFewWords = (label: string) => [fileWith(label, 2), fileWith('x', 300, label)];

  it('stays right in UTF-8 and UTF-16', async () => {
    for (const text of [...LABELS, '売上 서울 😀'].flatMap((label) => [fileWith(label, 300), ...withFewWords(label)]))
      for (const [encoding, addBOM] of [
        ['utf-8', false],
        ['utf-8', true],
        ['utf-16le', true],
        ['utf-16be', true],
      ] as const)
        assert.equal(await decodeText(iconv.encode(text, encoding, { addBOM })), text, encoding);
  });

  it('stays right in UTF-8 beside any control character', async () => {
    for (let code = 1; code < 32; code++) {
      const text = fileWith(`Café ${String.fromCharCode(code)}`, 3);
      assert.equal(await decodeText(Buffer.from(text)), text);
    }
  });

  it('stays right in Windows-1252, with a column of accented labels or only a word', async () => {
    for (const text of LABELS.flatMap((label) => [fileWith(label, 300), ...withFewWords(label)]))
      assert.equal(await decodeText(iconv.encode(text, 'windows-1252')), text);
  });

  it('is right in Shift-JIS where few rows have a Japanese word', async () => {
    const text = `${fileWith('x', 30_000)}\n${fileWith('ビール', 9)}`;
    assert.equal(await decodeText(iconv.encode(text, 'shift_jis')), text);
  });

  it('is right in Shift-JIS with only a word or two', async () => {
    for (const label of [
      '売上',
      '東京',
      '大阪',
      '日付',
      'お茶',
      '緑茶500ml',
      '広告費,テレビ',
      '北海道,関東',
      'ポイント',
    ])
      for (const text of [fileWith(label, 300), ...withFewWords(label)])
        assert.equal(await decodeText(iconv.encode(text, 'shift_jis')), text, label);
  });

  it('stays Windows-1252 with any one sign in it', async () => {
    for (const sign of iconv.decode(Buffer.from(Array.from({ length: 128 }, (_, i) => 128 + i)), 'windows-1252')) {
      const text = fileWith(sign, 3);
      assert.equal(await decodeText(iconv.encode(text, 'windows-1252')), text);
    }
  });

  it('stops the run where the guess gives no character and another encoding does', async () => {
    for (const [labels, encoding] of [
      [['ノルウェー', 'オーストリア', 'ポルトガル'], 'shift_jis'],
      [['Košice', 'Veľkosť'], 'windows-1250'],
    ] as const) {
      const bytes = iconv.encode(`week,item,sales\n${labels.map((label) => `1,${label},5\n`).join('')}`, encoding);
      const [{ code, severity, fixes }] = (await look(bytes, 'product = item')).problems;
      assert.deepEqual([code, severity], ['guessed-encoding', 'error']);
      const { setting } = fixes.find(({ title }) => title.includes(encoding)).change;
      const { seen, codes } = await look(bytes, `product = item; ${setting}`);
      assert.deepEqual([seen.products.toSorted(), codes], [labels.toSorted(), []]);
    }
  });

  it('runs in Windows-1252 with a stray byte that no encoding explains', async () => {
    const { seen, problems } = await look(Buffer.from('week,note,sales\n1,Caf\xe9 \x81,5', 'latin1'));
    assert.deepEqual([seen.sales, problems.map(({ severity }) => severity)], [[5], ['warning']]);
  });

  it('stops the run where a filter or a join misses a name that may be garbled', async () => {
    const bytes = iconv.encode('week,item,sales\n1,MĄKA,5\n1,Mleko,6\n', 'windows-1250');
    const files = { 'j.csv': 'item,brand\nMĄKA,a\nMleko,b\n' };
    for (const [settings, blocks, sales] of [
      ['where = item != "MĄKA"', '', [6]],
      ['', 'join "j.csv" { on = item }', [5, 6]],
    ] as const) {
      const { seen, problems } = await look(bytes, `product = item; ${settings}`, blocks, files);
      const { code, fixes } = problems.find(({ severity }) => severity === 'error');
      assert.deepEqual([code, seen], ['guessed-encoding', undefined]);
      const mended = await look(bytes, `product = item; ${fixes[1].change.setting}; ${settings}`, blocks, files);
      assert.deepEqual([mended.seen.sales.toSorted(), mended.codes], [sales, []]);
    }
  });

  it('stops the run where a name is saved in two encodings', async () => {
    const rest = iconv.encode('2,Müsli,6\n3,Müsli,7\n', 'windows-1252');
    for (const mark of ['', '\ufeff']) {
      const bytes = Buffer.concat([Buffer.from(`${mark}week,item,sales\n1,Müsli,5\n`), rest]);
      const [{ code, severity, message }] = (await look(bytes, 'product = item')).problems;
      assert.deepEqual([code, severity], ['mixed-encodings', 'error']);
      assert.match(message, /"Müsli"/);
      const { seen, codes } = await look(bytes, 'encoding = "utf-8"');
      assert.deepEqual([seen.sales, codes], [[5, 6, 7], ['mixed-encodings']]);
    }
  });

  it('follows its byte-order mark, once a file has been saved again', async () => {
    const { seen } = await look('\ufeffweek,item,sales\n1,Plzeň,5', 'product = item; encoding = "windows-1250"');
    assert.deepEqual(seen.products, ['Plzeň']);
  });

  it('is asked about where a word garbles into signs', async () => {
    for (const [label, word, encoding] of [
      ['335円', '円', 'shift_jis'],
      ['ｱ', 'ｱ', 'shift_jis'],
      ['￥335', '￥', 'gbk'],
      ['MĄKA', 'MĄKA', 'windows-1250'],
    ]) {
      const { readings } = await readTable('d', iconv.encode(fileWith(label, 5).replaceAll(',', '|'), encoding));
      assert.equal(readings.find((one) => one.encoding === encoding).word, word);
    }
  });

  it('has other readings only where Central Europe would spell a word differently', async () => {
    const wordsOf = async (label: string, encoding: string) =>
      (await readTable('d', iconv.encode(fileWith(label, 5), encoding))).readings?.slice(0, 2).map(({ word }) => word);
    assert.deepEqual(await wordsOf('Pardubický Plzeň', 'windows-1250'), ['Plzeò', 'Plzeň']);
    assert.deepEqual(await wordsOf('Győr', 'windows-1250'), ['Gyõr', 'Győr']);
    assert.deepEqual(await wordsOf('Łotwa', 'windows-1250'), ['£otwa', 'Łotwa']);
    for (const label of ['München Café', '£m', '12\u00a0€'])
      assert.equal(await wordsOf(label, 'windows-1252'), undefined);
    assert.equal(await wordsOf('Plzeň', 'utf-8'), undefined);
  });

  it('has the right spelling among its readings', async () => {
    for (const [label, encoding] of [
      ['Москва', 'windows-1251'],
      ['啤酒', 'gbk'],
      ['㈱ﾋﾞｰﾙ', 'shift_jis'],
    ]) {
      const text = `${fileWith('x', 30_000)}\n1,${label},5`;
      const { readings } = await readTable('d', iconv.encode(text, encoding));
      assert.equal(readings.find((one) => one.encoding === encoding).word, label);
    }
  });

  it('stays Windows-1252 where a no-break space comes before each €', async () => {
    const text = fileWith('12\u00a0€', 300);
    assert.equal(await decodeText(iconv.encode(text, 'windows-1252')), text);
  });

  it('has a word quoted from anywhere in the file, but no lone sign and no sound UTF-8', async () => {
    const quotedFrom = async (bytes: Uint8Array) =>
      (await readTable('d', bytes)).problems.map(({ message }) => /gives "(.*?)"/.exec(message)?.[1]);
    const western = (text: string) => iconv.encode(text, 'windows-1252');
    assert.deepEqual(await quotedFrom(western(fileWith('£12 or 14 €', 3, 'Revenue (£)'))), []);
    assert.deepEqual(await quotedFrom(Buffer.from(fileWith('Café', 3))), []);
    assert.deepEqual(await quotedFrom(western(`${fileWith('£1', 30_000)}\n1,Le Café noir,5`)), ['Café']);
    const mixed = Buffer.concat([Buffer.from(fileWith('Thé', 30_000)), western('\n1,Café Müller,5')]);
    assert.deepEqual(await quotedFrom(mixed), ['ThÃ©']);
    assert.deepEqual(await quotedFrom(Buffer.concat([Buffer.from('\ufeff'), mixed])), ['Caf\ufffd']);
  });

  it('is text even if it starts like a picture, or ends with Ctrl-Z', async () => {
    for (const encoding of ['utf-8', 'windows-1252'])
      for (const text of ['BMW,Café\n1,2', 'BMW_Händler,a\n1,2', 'OTTO®,a\n1,2'])
        assert.equal(await decodeText(iconv.encode(text, encoding)), text);
    assert.deepEqual((await look('week,sales\n1,2\n\x1a')).seen.sales, [2]);
  });

  it('is judged by the whole of a long file', async () => {
    const text = `${fileWith('x', 30_000)}\n1,Café,5`;
    for (const encoding of ['windows-1252', 'utf-8'])
      assert.equal((await decodeText(iconv.encode(text, encoding))).slice(-6), 'Café,5');
  });

  it('is decoded as the spec says, in a joined file too', async () => {
    const files = { 'j.csv': iconv.encode('week,name\n1,啤酒\n', 'gbk') };
    const { seen, codes } = await look(
      'week,sales\n1,5',
      'product = name',
      'join "j.csv" { on = week; encoding = "gbk" }',
      files,
    );
    assert.deepEqual([seen.products, codes], [['啤酒'], []]);
    const [{ code, marks }] = (await look('week,sales\n1,5', 'encoding = "klingon"')).problems;
    assert.deepEqual([code, marks], ['unknown-encoding', 'encoding = "klingon"']);
  });
});

describe('a table of countries in their own language', () => {
  for (const encoding of Object.keys(LANGUAGES))
    it(`is right in ${encoding}, or New Model asks and offers it`, async () => {
      const check = async (names: string[]) => assert.notEqual(await outcomeOf(names, encoding), 'garbled');
      await fc.assert(fc.asyncProperty(countryLists(encoding), check), { seed: 1, numRuns: 200 });
    });
});
