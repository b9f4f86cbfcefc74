import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { createOnigScanner, createOnigString, loadWASM } from 'vscode-oniguruma';
import { INITIAL, Registry } from 'vscode-textmate';

describe('the TextMate grammar', () => {
  it('tells keys, columns, text, numbers and comments apart', async () => {
    await loadWASM(readFileSync(require.resolve('vscode-oniguruma/release/onig.wasm')));
    const source = JSON.parse(readFileSync(`${__dirname}/../../syntaxes/mspec.tmLanguage.json`, 'utf8'));
    const onigLib = Promise.resolve({ createOnigScanner, createOnigString });
    const grammar = await new Registry({ onigLib, loadGrammar: async () => source }).loadGrammar('source.mspec');
    const line = 'model network "A # b" data { where = log(`Unit Sales`) in 1..3 and größe2 == true; "tv" = "TV" } # c';
    const scopes = grammar!
      .tokenizeLine(line, INITIAL)
      .tokens.map((token) => [line.slice(token.startIndex, token.endIndex), token.scopes.at(-1)]);
    const expected = {
      model: 'keyword.control.model',
      network: 'entity.name.type',
      '"A # b"': 'string.quoted.double',
      data: 'storage.type.block',
      where: 'entity.name.tag.key',
      '"tv"': 'entity.name.tag.key',
      '"TV"': 'string.quoted.double',
      log: 'support.function',
      '`Unit Sales`': 'variable.other.column',
      größe2: 'variable.other.column',
      and: 'keyword.control.operator',
      '3': 'constant.numeric',
      true: 'constant.language',
      '# c': 'comment.line.number-sign',
    };
    for (const [text, scope] of Object.entries(expected))
      assert.equal(Object.fromEntries(scopes)[text], `${scope}.mspec`, text);
  });
});
