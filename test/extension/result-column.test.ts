import assert from 'node:assert/strict';
import { resultColumn, type Group } from '../../src/extension/result-column';

const columnAmong = (...groups: Partial<Group>[]) =>
  resultColumn(
    groups.map((group, i) => ({ column: i + 1, spec: 'absent', result: 'absent', hasResults: false, ...group })),
  );

describe('Where a result opens', () => {
  it('splits a lone group', () => assert.equal(columnAmong({ spec: 'shown' }), 2));

  it('takes the next group, or the one before where the spec is last', () => {
    assert.equal(columnAmong({}, { spec: 'shown' }, {}, {}), 3);
    assert.equal(columnAmong({}, {}, { spec: 'shown' }), 2);
  });

  it('joins other results', () => assert.equal(columnAmong({ spec: 'shown' }, {}, { hasResults: true }), 3));

  it('stays where it is in sight', () => assert.equal(columnAmong({ spec: 'behind', result: 'shown' }, {}), 1));

  it('does not cover its spec', () => {
    assert.equal(columnAmong({ spec: 'shown', result: 'behind', hasResults: true }), 2);
  });

  it('covers the spec rather than a walkthrough that is being followed', () => {
    assert.equal(columnAmong({ guiding: true }, { spec: 'shown' }), 2);
    assert.equal(columnAmong({}, { guiding: true }, { spec: 'shown' }), 1);
  });

  it('is left to the editor when the spec is not open', () => assert.equal(columnAmong({}, {}), undefined));
});
