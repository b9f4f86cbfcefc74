import assert from 'node:assert/strict';
import { linkSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import writeXlsxFile from 'write-excel-file/node';
import { sales, specOn } from '../editor/harness/fixtures';
import { demandlab, scratch } from '../support/cli';

describe("the user's own files", () => {
  const SPEC = `${specOn('sales.xlsx')}estimate { bootstrap = 0; holdout = 0 }\n`;
  let folder: string;
  const at = (name: string) => join(folder, name);

  before(async () => {
    folder = scratch({ 'm.mspec': SPEC, 'other.xlsx': 'theirs' });
    const rows = sales({ stores: 1, categories: 2, weeks: 60 }).trim().split('\n');
    await writeXlsxFile(rows.map((row) => row.split(','))).toFile(at('sales.xlsx'));
    // As Windows PowerShell saves what a command prints.
    writeFileSync(at('other.mspec'), `\ufeff${specOn('other.xlsx')}`, 'utf16le');
    symlinkSync(folder, at('link'), 'junction');
    // A second name for the one file, as other capitals are on Windows and macOS.
    linkSync(at('sales.xlsx'), at('second name.xlsx'));
    assert.equal(demandlab(['run', 'm.mspec'], folder).status, 0);
  });

  function refused(args: string[], file: string, reason: RegExp) {
    const before = readFileSync(at(file));
    const { status, stderr } = demandlab(args, folder);
    assert.match(`${status} ${stderr}`, new RegExp(`^2 .*would replace ${reason.source}`));
    assert.deepEqual(readFileSync(at(file)), before);
  }

  it('are not replaced by an export, by whatever name', () => {
    for (const name of ['link/sales.xlsx', 'second name.xlsx']) refused(['export', 'm.mfit', name], name, /.*its data/);
    refused(['export', 'm.mfit', 'other.xlsx'], 'other.xlsx', /the data of "other\.mspec"/);
  });

  it('are known by their content where the result and the data lie apart from the spec', () => {
    const [result, data] = [scratch({ 'm.mfit': readFileSync(at('m.mfit')) }), 'moved/q1.xlsx'];
    mkdirSync(at('moved'));
    writeFileSync(at(data), readFileSync(at('sales.xlsx')));
    refused(['export', join(result, 'm.mfit'), data], data, /the data of this result/);
  });

  it('are not replaced by a result', () => {
    refused(['run', 'm.mspec', '--out', 'link/sales.xlsx'], 'sales.xlsx', /the spec or its data/);
    refused(['run', 'm.mspec', '--out', 'link/m.mspec'], 'm.mspec', /a spec/);
    refused(['run', 'm.mspec', '--out', 'other.mspec'], 'other.mspec', /a spec/);
  });

  it('include a result that the spec reads', () => {
    for (const name of ['a.mfit', 'a.previous.mfit']) {
      writeFileSync(at(name), 'a fit of demand');
      writeFileSync(at('a.mspec'), `model launch\ndemand { from = "${name}" }\n`);
      refused(['run', 'a.mspec'], name, /the spec or its data/);
    }
  });

  it('are not written through a link by a simulation', () => {
    mkdirSync(at('simulated'));
    symlinkSync(at('elsewhere.json'), at('simulated/truth.json'));
    assert.match(demandlab(['simulate', 'launch', 'simulated'], folder).stderr, /already has "truth\.json"/);
    assert.deepEqual(readdirSync(at('simulated')), ['truth.json']);
  });

  it('do not stand in the way of an export over an earlier one', () => {
    for (let times = 0; times < 2; times++)
      assert.equal(demandlab(['export', 'm.mfit', 'link/report.xlsx'], folder).status, 0);
  });

  it('are saved though a virus scanner holds the file for a moment', () => {
    const scanner = `const fs = require('node:fs');
      const [rename, promised] = [fs.rename, fs.promises.rename];
      let refusals = 3;
      const held = () => refusals-- > 0 && Object.assign(new Error('EPERM: operation not permitted'), { code: 'EPERM' });
      fs.rename = (from, to, done) => { const error = held(); return error ? done(error) : rename(from, to, done); };
      fs.promises.rename = async (from, to) => { const error = held(); if (error) throw error; return promised(from, to); };
      process.on('exit', () => console.log(refusals < 0 ? 'let go' : 'still held'));`;
    const flags = ['--require', join(scratch({ 'scanner.js': scanner }), 'scanner.js')];
    const { status, stdout } = demandlab(['run', 'm.mspec', '--out', 'held.mfit'], folder, flags);
    assert.match(`${status} ${stdout}`, /^0 [^]*let go/);
    assert.deepEqual(readFileSync(at('held.mfit')), readFileSync(at('m.mfit')));
  });
});
