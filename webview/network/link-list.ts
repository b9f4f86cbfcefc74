import { labelOf } from '../../src/report/naming';
import { html, note } from '../dom';
import { swatch } from '../figures/legend';
import type { Scene } from '../figures/scene';
import { bracketsNote } from '../figures/tooltip';
import { type Link, type Network, signKey } from './graph';

/** One node's links, strongest first. Each is a button, which is how the keyboard reaches an arrow. */
export function linkList(
  figure: Network,
  scene: Scene,
  links: readonly Link[],
  node: string,
  onSelect: (link: Link) => void,
): HTMLElement {
  const { rows } = scene;
  const name = labelOf(rows.naming, node);
  const entry = (link: Link, other: string): HTMLElement => {
    const button = html(
      'button',
      { type: 'button', title: link.sign === 'unsigned' ? undefined : figure[link.sign] },
      swatch(signKey(link.sign, scene)),
      html('span', {}, labelOf(rows.naming, other)),
      html('b', {}, rows.estimate(figure.value, figure, link.row)),
    );
    button.addEventListener('click', () => onSelect(link));
    return html('li', {}, button);
  };
  const direction = (heading: string, end: 'from' | 'to', other: 'from' | 'to'): HTMLElement[] => {
    const own = links.filter((link) => link[end] === node).sort((a, b) => Math.abs(b.value) - Math.abs(a.value));
    const columns = html(
      'h4',
      {},
      html('span', {}, heading),
      own.length > 0 && html('span', {}, rows.column(figure.value).label),
    );
    return [columns, own.length > 0 ? html('ul', {}, ...own.map((link) => entry(link, link[other]))) : note('None')];
  };
  return html(
    'section',
    { class: 'links', 'aria-label': `Links of ${name}` },
    html('h3', {}, name),
    ...direction('Arrows out, to', 'from', 'to'),
    ...direction('Arrows in, from', 'to', 'from'),
    ...bracketsNote(rows.intervalLabel(figure)),
  );
}
