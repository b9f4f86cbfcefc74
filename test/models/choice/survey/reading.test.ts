import assert from 'node:assert/strict';
import { readTable } from '../../../../src/data/read-table';
import { newSpec } from '../../../../src/fitting/starter/new-spec';
import { choice } from '../../../../src/models/choice';
import { assertClose } from '../../../support/close';
import { describeWithShared, sharedPath } from '../../../support/shared';
import { check, fit, fitFile } from '../../../support/specs';
import {
  answerRows,
  ATTRIBUTES,
  csv,
  designRows,
  LEVELS,
  levelRows,
  longRows,
  randomOf,
  survey,
  surveyFiles,
  surveySpec,
  TERMS,
} from './simulated';

const small = survey({ respondents: 40, tasks: 6, versions: 8 });
const files = surveyFiles(small);
const long = longRows(small);
const omit = (rows: any[], ...keys: string[]) =>
  rows.map((row) => Object.fromEntries(Object.entries(row).filter(([key]) => !keys.includes(key))));
const withAnswers = (change: (answer: number) => unknown) =>
  csv(
    answerRows(small).map((row) =>
      Object.fromEntries(
        Object.entries(row).map(([key, cell]) => [key, key[0] === 'Q' ? change(cell as number) : cell]),
      ),
    ),
  );
const longSpec = (data: string, utility = TERMS) =>
  `model choice\ndata "d.csv" { household = id; occasion = task; chosen = chosen; ${data} }\nutility { ${utility} }\nestimate { method = "ml" }`;

/** What the model is fitted to, and the warnings on the way. */
async function seen(spec: string, source: Record<string, string>) {
  const { ready, problems, codes } = await check(spec, source);
  assert.ok(ready, `${problems.map(({ message }) => message).join('\n')}\n${spec}`);
  const { ingredients, survey: found } = ready.prepared as any;
  assert.ok(found, 'it is no survey');
  const model = {
    counts: [...ingredients.choices.occasions.counts],
    values: ingredients.read.values.map((values) => [...values]),
  };
  return { model, codes: codes.filter((code) => code !== 'coded-choice'), survey: found };
}

async function refusal(spec: string, source: Record<string, string>) {
  const { problems } = await check(spec, source);
  const { code, message } = problems.find(({ severity }) => severity === 'error') ?? {};
  return `${code}: ${message}`;
}

async function guessed(
  source: Record<string, string>,
  given = Object.keys(source)[0],
  starter = choice.topics[0].starter,
) {
  const tables = await Promise.all(
    Object.entries(source).map(([name, text]) => readTable(name, new TextEncoder().encode(text), {})),
  );
  return newSpec(
    { ...choice, starter },
    tables.find(({ file }) => file === given),
    tables.filter(({ file }) => file !== given),
  );
}

describe('conjoint: a survey as it comes', () => {
  let wanted;
  before(
    async () =>
      ({ model: wanted } = await seen(longSpec('alternative = concept', `${TERMS}; outside = "4"`), {
        'd.csv': csv(long),
      })),
  );

  const wideLevels = [0, 1, 2, 3, 4].map((l) =>
    Object.fromEntries(ATTRIBUTES.map((name) => [name, LEVELS[name][l] ?? ''])),
  );
  const longAnswers = small.people.flatMap(({ id, version, answers }) =>
    answers.map((answer, t) => ({ id, version, task: t + 1, answer })),
  );
  const wideDesign = small.design.flatMap((tasks, v) =>
    tasks.map((cards, t) => ({
      version: v + 1,
      task: t + 1,
      ...Object.fromEntries(
        cards.flatMap((card, j) => card.map((level, a) => [`${ATTRIBUTES[a]}_${j + 1}`, level + 1])),
      ),
    })),
  );
  const through = (number: (version: number, task: number) => number) =>
    csv(designRows(small).map((row) => ({ ...row, task: number(row.version, row.task) })));
  const inBlocks = through((version, task) => 6 * (version - 1) + task);
  const allTasks = small.people.map(({ id, version, answers }) => ({
    id,
    version,
    ...Object.fromEntries(Array.from({ length: 48 }, (_, t) => [`Q${t + 1}`, answers[t - 6 * (version - 1)] ?? ''])),
  }));
  const timed = (name: string, has: (row) => boolean, otherwise: unknown = '') => ({
    'd.csv': csv(
      long.map((row) => ({ ...row, [name]: has(row) ? 3 + ((7 * row.id + 13 * row.task) % 29) : otherwise })),
    ),
  });
  const layouts: [string, Record<string, string>][] = [
    ['answers, a design and names', files],
    ['a design in any order', { ...files, 'design.csv': csv(designRows(small).reverse()) }],
    ['a design with no column for the place', { ...files, 'design.csv': csv(omit(designRows(small), 'concept')) }],
    ['a design with a row for each task', { ...files, 'design.csv': csv(wideDesign) }],
    [
      'a design with a row of zeros for none',
      {
        ...files,
        'design.csv': csv(
          designRows(small).flatMap((row) =>
            row.concept < 3
              ? [row]
              : [row, { ...row, concept: 4, ...Object.fromEntries(ATTRIBUTES.map((name) => [name, 0])) }],
          ),
        ),
      },
    ],
    ['answers with a row for each task', { ...files, 'answers.csv': csv(longAnswers) }],
    ['a design numbered straight through its versions', { ...files, 'design.csv': inBlocks }],
    ['a design whose tasks were dealt out to versions', { ...files, 'design.csv': through((v, t) => 8 * (t - 1) + v) }],
    [
      'such a design, and answers with a row for each task',
      { ...files, 'answers.csv': csv(longAnswers), 'design.csv': inBlocks },
    ],
    ['answers numbered straight through too', { ...files, 'answers.csv': csv(allTasks), 'design.csv': inBlocks }],
    ['the time taken, on every row', timed('seconds', () => true)],
    ['the time taken, blank for none', timed('took', ({ concept }) => concept < 4)],
    ['the time taken, 0 for none', timed('took', ({ concept }) => concept < 4, 0)],
    ['the time taken, on the chosen row', timed('took', ({ chosen }) => chosen === 1)],
    ['the time taken, on the first row', timed('seconds', ({ concept }) => concept === 1)],
    ['tasks called Q01', { ...files, 'answers.csv': files['answers.csv'].replaceAll(',Q', ',Q0') }],
    ['0 for none', { ...files, 'answers.csv': withAnswers((answer) => answer % 4) }],
    [
      '"None of these" among numbers',
      { ...files, 'answers.csv': withAnswers((answer) => (answer < 4 ? answer : 'None of these')) },
    ],
    [
      'answers such as "Option B"',
      { ...files, 'answers.csv': withAnswers((answer) => ['Option A', 'Option B', 'Option C', 'None'][answer - 1]) },
    ],
    ['a column of names for each attribute', { ...files, 'levels.csv': csv(wideLevels) }],
    [
      'prices with their sign',
      {
        ...files,
        'levels.csv': csv(
          levelRows().map((row) => (row.attribute === 'price' ? { ...row, name: `$${row.name}` } : row)),
        ),
      },
    ],
    ['one file, with a blank none row', { 'd.csv': csv(long) }],
    ['one file with no column for the place', { 'd.csv': csv(omit(long, 'concept')) }],
    ['one file in which none has no row', { 'd.csv': csv(long.filter(({ concept }) => concept < 4)) }],
  ];
  for (const [title, source] of layouts)
    it(`reads ${title}, from a first spec`, async () =>
      assert.deepEqual((await seen(await guessed(source), source)).model, wanted));

  it('finds the answers from the design, also as a plain choice model', async () => {
    const spec = await guessed(files, 'design.csv', choice.starter);
    assert.match(spec, /products "market.csv"/);
    assert.deepEqual((await seen(spec, files)).model, wanted);
  });

  it('says when it counts a design’s tasks anew, and does not show everyone the first version', async () => {
    const source = { ...files, 'design.csv': inBlocks };
    assert.deepEqual((await seen(surveySpec(), source)).codes, ['renumbered-tasks']);
    assert.match(await refusal(surveySpec().replace('[version, task]', '[task]'), source), /^design-versions/);
  });

  it('keeps an attribute that only one place has', async () => {
    assert.match(await guessed(timed('wait', ({ concept }) => concept === 1)), /terms[^\]]*wait/);
  });

  it('takes a row with no attributes for none, and says so', async () => {
    const { model, codes } = await seen(longSpec('alternative = concept'), { 'd.csv': csv(long) });
    assert.deepEqual([model, codes], [wanted, ['none-option']]);
  });

  it('leaves out a skipped task, and does not take it for none', async () => {
    const rows = answerRows(small).map((row) => (row.id === 40 ? { ...row, Q6: '' } : row));
    const { model, codes } = await seen(surveySpec(), { ...files, 'answers.csv': csv(rows) });
    assert.deepEqual([model.counts, codes], [wanted.counts.slice(0, -4), ['no-choice']]);
  });

  it('gives none a constant where no attribute does', async () => {
    const { survey: found } = await seen(
      surveySpec({ utility: 'terms = [price]; intercepts = false; outside = "4"' }),
      files,
    );
    assert.deepEqual(found.market.space.regressors, [{ formula: 'price' }, { formula: '1' }]);
  });

  it('gives unnamed codes a part-worth each, and does not take a coded price for money', async () => {
    const spec = surveySpec().replace(/^levels.*$/m, '');
    const { space } = (await seen(spec, files)).survey.market;
    assert.deepEqual(
      [space.attributes.map(({ scale }) => scale), space.price],
      [[...Array(5).fill('levels'), 'quantity'], -1],
    );
    assert.match(await refusal(`${spec}optimise { goal = "revenue" }`, files), /^no-price: .*look like codes/);
    assert.equal((await seen(spec.replace('price]', 'number(price)]'), files)).survey.market.space.price, 5);
  });

  const product = (levels: string) =>
    surveySpec({
      rest: `products "market.csv" { product = name }\nproduct "New" { like = "Dune Lite"; levels = [${levels}] }`,
    });
  const faults: [string, string, Record<string, string>, RegExp][] = [
    [
      'a design that is joined without its versions',
      surveySpec().replace('[version, task]', '[task]'),
      files,
      /^design-versions/,
    ],
    [
      'tasks that the design numbers otherwise',
      surveySpec(),
      {
        ...files,
        'design.csv': csv(designRows(small).map((row) => ({ ...row, task: row.task + 100 }))),
      },
      /^no-match/,
    ],
    [
      'answers that count from 0',
      surveySpec({ utility: `${TERMS}; outside = "0"` }),
      { ...files, 'answers.csv': withAnswers((answer) => Math.min(answer, 3) - 1) },
      /^never-chosen: Nobody chooses "3"/,
    ],
    ['an answer that is no profile', surveySpec({ utility: TERMS }), files, /^unknown-choice: .*outside = "4"/],
    [
      'a code with no name',
      surveySpec(),
      { ...files, 'levels.csv': csv(levelRows().slice(1)) },
      /^unknown-value: .*no name for "1" in "brand"/,
    ],
    [
      'codes that count from 0',
      surveySpec(),
      { ...files, 'design.csv': csv(designRows(small).map((row) => ({ ...row, fit: row.fit - 1 }))) },
      /counts from 0/,
    ],
    ['a level that was never shown', product('fit == "Over-eer"'), files, /Did you mean "Over-ear"/],
    ['a price far from those tested', product('price == 2'), files, /^beyond-data: .*from 80 to 240/],
    [
      'a product that lacks a level',
      surveySpec({ rest: 'product "New" { levels = [price == 80] }' }),
      files,
      /^missing-level/,
    ],
    [
      'a misspelt level in forbid',
      surveySpec({ rest: 'optimise { forbid = [fit == "In-eer" and price > 100] }' }),
      files,
      /^unknown-value/,
    ],
    [
      'rules that leave no product',
      surveySpec({ rest: 'optimise { require = [price > 300] }' }),
      files,
      /^no-products/,
    ],
    [
      'products with nests',
      surveySpec({ rest: 'optimise {}\nnest "a" { alternatives = ["1", "2"] }' }),
      files,
      /^not-a-survey/,
    ],
    [
      'a respondent who is there twice, where no column has the places',
      surveySpec().replace('alternative = concept; ', ''),
      { ...files, 'answers.csv': csv([...answerRows(small), answerRows(small)[0]]) },
      /^duplicate-row: There are 6 rows/,
    ],
    ['too many classes', surveySpec({ estimate: 'classes = 1..5' }), files, /^too-few-households/],
  ];
  for (const [title, spec, source, pattern] of faults)
    it(`refuses ${title}`, async () => assert.match(await refusal(spec, source), pattern));

  it('does not combine levels that the design kept apart', async () => {
    const rows = designRows(small).map((row) => (row.fit === 1 ? { ...row, cancelling: 1 } : row));
    const { survey: found } = await seen(surveySpec(), { ...files, 'design.csv': csv(rows) });
    assert.deepEqual(found.market.space.untested, [[1, 0, 3, 1]]);
  });
});

describe('conjoint: best-worst tasks', () => {
  const worths = [0, 1.5, -1, 0.5, 2, -0.5, 1, -1.5];
  const dice = randomOf(3);
  const design = Array.from({ length: 8 }, () =>
    [...worths.keys()]
      .map((item) => [dice.uniform(), item + 1])
      .sort((a, b) => a[0] - b[0])
      .slice(0, 4)
      .map(([, item]) => item),
  );
  const pick = (items: number[], sign: number) => {
    const draws = items.map((item) => sign * worths[item - 1] + dice.gumbel());
    return items[draws.indexOf(Math.max(...draws))];
  };
  const people = Array.from({ length: 150 }, () =>
    design.map((items) => {
      const best = pick(items, 1);
      return {
        best,
        worst: pick(
          items.filter((item) => item !== best),
          -1,
        ),
      };
    }),
  );
  const rows = people.flatMap((tasks, id) =>
    tasks.flatMap(({ best, worst }, task) =>
      design[task].map((item) => ({ id, task, item, best: +(item === best), worst: +(item === worst) })),
    ),
  );
  const joined = (code: (item: number, task: number) => number) => ({
    'answers.csv': csv(
      people.map((tasks, id) => ({
        id,
        ...Object.fromEntries(
          tasks.flatMap(({ best, worst }, t) => [
            [`MD_${t + 1}_b`, code(best, t)],
            [`MD_${t + 1}_w`, code(worst, t)],
          ]),
        ),
      })),
    ),
    'design.csv': csv(design.flatMap((items, t) => items.map((item, j) => ({ set: t + 1, position: j + 1, item })))),
  });
  const flags = { 'd.csv': csv(rows) };

  it('find each item’s worth and share', async () => {
    const { table } = await fit(`${await guessed(flags)}estimate { method = "ml" }`, flags);
    for (const { level, overFirst } of table('partWorths')) assertClose(overFirst, worths[level - 1], 0.3, level);
    const total = worths.reduce((all, worth) => all + Math.exp(worth), 0);
    for (const { product, estimate } of table('simulator'))
      assertClose(estimate, Math.exp(worths[product - 1]) / total, 0.04, product);
  });

  const others: [string, Record<string, string>][] = [
    [
      '1 and −1 in one column',
      { 'd.csv': csv(rows.map(({ best, worst, ...row }) => ({ ...row, choice: best - worst }))) },
    ],
    ['a design, and answers that name items', joined((item) => item)],
    ['a design, and answers that give places', joined((item, t) => design[t].indexOf(item) + 1)],
  ];
  for (const [title, source] of others)
    it(`read ${title}`, async () =>
      assert.deepEqual(
        (await seen(await guessed(source), source)).model,
        (await seen(await guessed(flags), flags)).model,
      ));
});

describeWithShared('conjoint: a design and its answers', () => {
  it('give the true price and size within their errors', async () => {
    const { table } = await fitFile(sharedPath('cases/design-and-answers/model.mspec'));
    for (const { name, estimate, sd } of table('parameters'))
      assertClose(estimate, { price: -0.8, large: 0.6 }[name], 2 * sd, name);
    assert.deepEqual(
      table('importances').map(({ attribute }) => attribute),
      ['price', 'large'],
    );
  });
});

describe('conjoint: missing answers and exported names', () => {
  it('reads 99 and -99 as skipped tasks, as it does blanks', async () => {
    const skipping = (code: unknown) => ({
      ...files,
      'answers.csv': withAnswers((answer) => (answer === 4 ? code : answer)),
    });
    const spec = surveySpec({ utility: TERMS });
    const { model } = await seen(spec, skipping(''));
    for (const code of [99, -99]) assert.deepEqual((await seen(spec, skipping(code))).model, model);
    assert.match(await guessed(skipping(99)), /outside += guess\("99"\)/);
    const named = await seen(surveySpec({ utility: `${TERMS}; outside = "99"` }), skipping(99));
    assert.deepEqual(named.model, (await seen(surveySpec(), files)).model);
  });

  it('does not take the tasks that people never reached for choices of none', async () => {
    const forced = long
      .filter(({ concept }) => concept < 4)
      .map((row) => ({ ...row, chosen: Number(row.concept === 1 + ((row.id + row.task) % 3)) }));
    const reached = ({ id, task }) => id % 4 > 0 || task < 3;
    const source = { 'd.csv': csv(forced.map((row) => (reached(row) ? row : { ...row, chosen: 0 }))) };
    const { model } = await seen(longSpec(''), { 'd.csv': csv(forced.filter(reached)) });
    assert.deepEqual((await seen(await guessed(source), source)).model, model);
  });

  it('names the levels of columns headed "Att 1 - brand"', async () => {
    const headed = ATTRIBUTES.reduce(
      (text, name, a) => text.replace(name, `Att ${a + 1} - ${name}`),
      files['design.csv'],
    );
    const source = { ...files, 'design.csv': headed };
    assert.deepEqual((await seen(await guessed(source), source)).model, (await seen(surveySpec(), files)).model);
  });

  it('keeps a price whose decimal mark is open, and asks', async () => {
    const source = { 'd.csv': csv(long.map((row) => ({ ...row, price: row.price && `"$1,${row.price + 100}"` }))) };
    assert.match(await refusal(await guessed(source), source), /^ambiguous-number/);
  });
});
