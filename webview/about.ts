import { listed } from '../src/common/words';
import { formatInteger } from '../src/report/format';
import type { Provenance } from '../src/report/report';
import { type Child, html } from './dom';

function facts(pairs: readonly (readonly [term: string, ...meaning: Child[]])[]): HTMLElement {
  const entries = pairs.flatMap(([term, ...meaning]) => [html('dt', {}, term), html('dd', {}, ...meaning)]);
  return html('dl', { class: 'facts' }, ...entries);
}

function block(title: string, content: HTMLElement): HTMLElement {
  return html('section', { class: 'block' }, html('h2', {}, title), content);
}

/** All that it takes to make this result again. */
export function aboutResult(about: Provenance): HTMLElement[] {
  const run = facts([
    ['Model', about.model],
    ...(about.group === undefined ? [] : [['Group', about.group] as const]),
    ['Seed', String(about.seed)],
    ['Made by', `Demandlab ${about.productVersion}`],
  ]);
  const files = facts(
    about.data.map(({ file, bytes, sha256 }) => [
      file,
      `${formatInteger(bytes)} bytes`,
      html('code', {}, `SHA-256 ${sha256}`),
    ]),
  );
  return [
    block('This run', run),
    ...(about.data.length > 0 ? [block('The data that it read', files)] : []),
    block('The spec as it was run', html('pre', { class: 'spec' }, about.spec)),
  ];
}

/** Ends the first page of a report, which may be sent on alone. */
export function sourceLine({ data, productVersion }: Provenance): HTMLElement {
  const files = data.length > 0 ? ` from ${listed(data.map(({ file }) => file))}` : '';
  const text = `Made by Demandlab ${productVersion}${files}. A 90% interval is the range that is likely to hold the true value, if the model is right.`;
  return html('p', { class: 'note source' }, text);
}
