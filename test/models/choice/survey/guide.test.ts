// docs/guides/conjoint-study.md, on the example that it uses.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { specFor } from '../../../../src/tools/start-files';
import { root } from '../../../support/cli';
import { check, fitFile } from '../../../support/specs';
import { exampleFiles } from './simulated';

const pathOf = (name: string) => join(root, 'examples/choice', name);
const read = (path: string) => readFileSync(path, 'utf8');

describe('conjoint: the guide', () => {
  const guide = read(join(root, 'docs/guides/conjoint-study.md'));

  it('ships the simulator’s files, and quotes the example’s blocks', () => {
    for (const [name, content] of Object.entries(exampleFiles())) assert.equal(read(pathOf(name)), content);
    for (const [, blocks] of guide.matchAll(/```hcl\n(.*?)```/gs))
      for (const block of blocks.split('\n\n')) assert.ok(read(pathOf('headphones.mspec')).includes(block), block);
  });

  it('starts from a spec that finds all four files', async () => {
    const { ready, tables } = await check(
      (await specFor('conjoint', pathOf('answers.csv'))).text,
      pathOf('study.mspec'),
    );
    assert.ok(ready);
    assert.equal(tables.size, 4);
  });

  it('quotes what the run says', async () => {
    const { findings, warnings, table } = await fitFile(pathOf('headphones.mspec'));
    const said = [...findings, ...warnings.map(({ message }) => message)].join(' ');
    for (const [, quote] of guide.matchAll(/^> (.+)$/gm)) assert.ok(said.includes(quote), quote);
    assert.ok(table('randomResponders').filter(({ respondent }) => Number(respondent) <= 20).length >= 16);
  });
});
