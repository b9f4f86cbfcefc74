import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import iconv from 'iconv-lite';
import { demandlab, scratch } from '../support/cli';
import { polishSales } from '../support/polish-sales';

describe('a first spec for a file that does not state its encoding', () => {
  let folder: string;
  before(() => writeFileSync(join((folder = scratch({})), 'd.csv'), polishSales()));
  function checked(...flags: string[]) {
    const made = demandlab(['new', 'network', 'd.csv', ...flags], folder);
    writeFileSync(join(folder, 'm.mspec'), made.stdout);
    return { made, check: demandlab(['check', 'm.mspec'], folder) };
  }

  it('asks which spelling is right, and does not run until it is told', () => {
    const { made, check } = checked();
    assert.match(made.stdout, /encoding = guess\("windows-1252", "windows-1250".*\) # is it "¯ywiec", "Żywiec"/);
    assert.match(made.stderr, /--encoding windows-1250, which gives "Żywiec"/);
    assert.match(check.stdout + check.stderr, /error unsettled-guess: New Model is not sure of encoding/);
  });

  it('guesses from the right text once it is told', () => {
    const { made, check } = checked('--encoding', 'windows-1250');
    assert.match(made.stdout, /encoding = "windows-1250"[^]*\n +price += price /);
    assert.deepEqual([made.stderr, check.status], ['', 0]);
    assert.equal(demandlab(['run', 'm.mspec'], folder).status, 0);
    assert.match(demandlab(['table', 'm.mfit', 'categories'], folder).stdout, /^(?=[^]*Żywiec)(?=[^]*Plzeň)/);
  });

  it('is refused if it is not in UTF-8 itself, and a name in it may be garbled', () => {
    const spec = checked('--encoding', 'windows-1250').made.stdout.replace(/[^\0-\x7f]/g, '');
    const checkWith = (comment: string, encoding: string) => {
      writeFileSync(join(folder, 'm.mspec'), iconv.encode(`${spec}# ${comment}\n`, encoding));
      return demandlab(['check', 'm.mspec'], folder);
    };
    const { status, stdout, stderr } = checkWith('Plzeň', 'windows-1250');
    assert.match(`${status} ${stdout}${stderr}`, /^2 .*"Plzeò" may be garbled. Save the spec as UTF-8/);
    assert.equal(checkWith('Größe in £m', 'windows-1252').status, 0);
  });

  it('refuses an encoding that does not exist', () => {
    const { status, stderr } = demandlab(['new', 'network', 'd.csv', '--encoding', 'klingon'], folder);
    assert.match(`${status} ${stderr}`, /^[12] .*There is no encoding "klingon"/);
  });
});
