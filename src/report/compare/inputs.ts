// What differs in two results' specs and data.
import { listed } from '../../common/words';
import { parse } from '../../language/parse';
import { writeExpr, writeText } from '../../language/write';
import { formatInteger } from '../format';
import type { Part } from '../parts';
import type { Provenance } from '../report';
import { recordsOf } from '../table';
import { sideBySide } from './side-by-side';

const CONTENT = 'content of ';
const LONGEST_TOLD = 20;

function settingsOf({ spec, model, productVersion, data }: Provenance): Map<string, string> {
  const settings = new Map([['model', model]]);
  for (const { name, label, settings: own } of parse(spec).tree.blocks) {
    // Another month's file is still the same block.
    const block = label && name.text !== 'data' ? `${name.text} ${writeText(label.text)}` : name.text;
    if (label && name.text === 'data') settings.set('data file', label.text);
    for (const { key, value } of own) settings.set(`${block}: ${key.text}`, value ? writeExpr(value) : '');
  }
  for (const { file, bytes, sha256 } of data)
    settings.set(CONTENT + file, `${formatInteger(bytes)} bytes, ${sha256.slice(0, 8)}`);
  return settings.set('Demandlab version', productVersion);
}

export function compareInputs(sides: readonly { name: string; about: Provenance }[]): Part {
  const settings = sides.map(({ about }) => settingsOf(about));
  const table = sideBySide({ name: 'inputs', title: 'What differs in the specs and the data' }, 'Setting', settings, {
    all: false,
  });
  const changed = recordsOf(table)
    .filter(({ what }) => !String(what).startsWith(CONTENT))
    .map(({ what, before, after }) => {
      const brief = [before, after].every((value) => typeof value === 'string' && value.length <= LONGEST_TOLD);
      return brief ? `${what} (${before} to ${after})` : String(what);
    });
  const [old, now] = sides.map(({ about }) => about.data.map(({ sha256 }) => sha256).join());
  const spec = changed.length > 0 ? `The runs differ in ${listed(changed, { most: 4 })}` : 'The specs are the same';
  const data = old + now === '' ? '' : `; the data ${old === now ? 'are the same' : 'have changed'}`;
  const [before, after] = sides.map(({ name, about }) =>
    about.group === undefined ? name : `${about.group} in ${name}`,
  );
  return {
    findings: [`Before is ${before}, and after is ${after}. ${spec}${data}.`],
    tables: [table],
    sections: [{ title: 'Specs and data', items: [{ type: 'table', table: table.name }] }],
  };
}
