import assert from 'node:assert/strict';
import fc from 'fast-check';
import { mergeBlocks } from '../../../src/language/features/merge-blocks';
import { parse } from '../../../src/language/parse';
import { writeExpr } from '../../../src/language/write';
import { KINDS } from '../../../src/models';
import { readSpec } from '../../../src/fitting/checking/read-spec';
import { answerWhatIf, controlsOf } from '../../../src/fitting/what-if';
import { decodeResult } from '../../../src/report/archive';
import { savedResults } from '../../fixtures/results';

function merged(text: string, addition: string) {
  let next = text.length;
  for (const { span, text: by } of mergeBlocks(text, addition).reverse()) {
    assert.ok(span.end <= next, 'the edits overlap');
    [text, next] = [text.slice(0, span.start) + by + text.slice(span.end), span.start];
  }
  return text;
}

const commentsOf = (text: string) => text.match(/#[^\r\n]*/g) ?? [];
const settingsOf = (text: string, place: number) =>
  Object.fromEntries(
    parse(text)
      .tree.blocks.at(place)!
      .settings.map(({ key, value }) => [key.text, writeExpr(value!)]),
  );

describe('writing a what-if into a spec', () => {
  it('changes the block of the same name, adds any other, and keeps the rest', () => {
    assert.equal(
      merged(
        'model a\n# keep\nscenario "A" { x = 1 } # this too\nscenario "B" { x = 2 }\n\n',
        'scenario "A" { x = 3 }\nplan { y = 4 }',
      ),
      'model a\n# keep\nscenario "A" { x = 3 } # this too\nscenario "B" { x = 2 }\n\nplan { y = 4 }\n',
    );
  });

  it("sets one key of a block, in that block's layout", () => {
    const launch = (...lines: string[]) => ['launch { # ours', ...lines, '  # the end', '}'].join('\n');
    const others = ['  products = "New" # why', '  count    = "all"'];
    for (const [before, after] of [
      [launch(...others), launch(...others, '  window   = 5')],
      [launch('  window=13 # a quarter', ...others), launch('  window=5 # a quarter', ...others)],
      ['launch { products = "New" }', 'launch { products = "New"; window = 5 }'],
      ['launch {\n  products = "New"\n', 'launch {\n  products = "New"\n  window = 5\n'],
    ])
      assert.equal(merged(before, 'launch {\n  window = 5\n}'), after);
  });

  it('gives the settings asked for and loses no comment, however the block is laid out', () => {
    const keys = fc.shuffledSubarray(['a', 'b', 'c', 'd']);
    const gap = fc.constantFrom('; ', '\n  ', ' # note\n  ', ';\r\n\t', '\n\n  # own line\n  ');
    const value = fc.constantFrom('1', '2', '[1, 2]', '[\n    1, # inside\n    3\n  ]');
    const gaps = fc.array(fc.tuple(value, gap), { minLength: 4, maxLength: 4 });
    const edge = fc.constantFrom('', ' ', '\n', ' # edge\n');
    fc.assert(
      fc.property(
        keys,
        keys,
        gaps,
        edge,
        edge,
        fc.constantFrom('s', 's "A"'),
        (old, asked, parts, open, close, head) => {
          const body = old.map((key, at) => `${at > 0 ? parts[at][1] : ''}${key} = ${parts[at][0]}`).join('');
          const before = `${head} {${open}${body}${close}}\n`;
          const addition = `${head} { ${asked.map((key) => `${key} = 2`).join('; ')} }`;
          const after = merged(before, addition);
          assert.deepEqual(parse(after).problems, []);
          assert.deepEqual(settingsOf(after, 0), {
            ...(head === 's' && settingsOf(before, 0)),
            ...settingsOf(addition, 0),
          });
          assert.deepEqual(commentsOf(after), commentsOf(before));
          assert.deepEqual(mergeBlocks(after, addition), []);
        },
      ),
      { seed: 1, numRuns: 2000 },
    );
  });

  for (const { name, archive } of savedResults(1).filter(({ name }) => name !== 'groups')) {
    it(`keeps every comment of a ${name} spec, the first time and the second`, () => {
      const result = decodeResult(archive);
      let text = result.about.spec;
      for (const part of [0.3, 0.6]) {
        const values = Object.fromEntries(
          controlsOf(result, KINDS).map((one) => [
            one.key,
            one.type === 'slider'
              ? one.min + part * (one.max - one.min)
              : one.type === 'rows'
                ? JSON.stringify([...one.initial, { ...one.initial[0], name: `New ${part}` }])
                : one.options[Math.floor(part * one.options.length)],
          ]),
        );
        const before = text.replace(/^[^#\n]*$/gm, (line, at) => `${line} # note ${at}`);
        text = merged(before, answerWhatIf(result, KINDS, values).spec);
        assert.notEqual(text, before);
        assert.deepEqual(commentsOf(text), commentsOf(before));
        assert.deepEqual(readSpec(text, KINDS).problems, []);
      }
    });
  }
});
