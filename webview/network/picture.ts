// The network as an SVG that answers to the pointer and the keyboard.
import { labelOf } from '../../src/report/naming';
import { rove, svg } from '../dom';
import type { Scene } from '../figures/scene';
import { Ruler } from '../figures/text';
import { type Tip, Tooltip, tipLine } from '../figures/tooltip';
import type { Point } from '../figures/whiskers';
import { type Link, type Network, linksOf, strongest, widthOf } from './graph';
import { type Layout, MOST_IN_A_RING, ringLayout, settle, spreadLayout } from './layout';
import { arrowShape, nodeShape } from './shapes';

export interface Selection {
  readonly node?: string;
  readonly link?: Link;
}

export interface Picture {
  readonly element: SVGElement;
  readonly highlight: (selection: Selection) => void;
}

/** Settling is slow, and depends on neither the width nor the reader's choices. */
const settled = new WeakMap<Network, Point[]>();

function layOut(figure: Network, names: string[], every: Link[], width: number, scene: Scene): Layout {
  const [ruler, labels] = [new Ruler(scene.theme.font), names.map((name) => labelOf(scene.naming, name))];
  if (names.length <= MOST_IN_A_RING) return ringLayout(labels, width, ruler);
  let points = settled.get(figure);
  if (!points) {
    const distinct = [...new Map(every.map((link) => [link.title, link])).values()].filter(
      ({ from, to }) => from !== to,
    );
    points = settle(
      names.length,
      distinct.map(({ from, to }) => [names.indexOf(from), names.indexOf(to)]),
    );
    settled.set(figure, points);
  }
  return spreadLayout(labels, points, width, ruler);
}

export function networkPicture(
  figure: Network,
  scene: Scene,
  links: readonly Link[],
  width: number,
  onSelect: (selection: Selection) => void,
): Picture {
  const every = linksOf(figure, scene.all);
  const names = [...new Set([...figure.nodes, ...every.flatMap(({ from, to }) => [from, to])])];
  const { places, height } = layOut(figure, names, every, width, scene);
  const largest = strongest(figure, scene);
  const tooltip = new Tooltip(scene.host, scene.rows.intervalLabel(figure));

  function respond(element: SVGElement, tip: Tip, selection: Selection): SVGElement {
    element.setAttribute('role', 'button');
    // Voice control calls a button by the words on it, which may be a shortened name.
    const shown = element.textContent && element.textContent !== tip.title ? [element.textContent] : [];
    element.ariaLabel = [...shown, tip.title, ...tip.lines.map(({ label, value }) => `${label}: ${value}`)].join('. ');
    element.addEventListener('pointermove', (event) => tooltip.show(tip, event.clientX, event.clientY));
    element.addEventListener('pointerleave', () => tooltip.hide());
    element.addEventListener('click', () => {
      tooltip.hide();
      onSelect(selection);
    });
    element.addEventListener('keydown', (event) => {
      if (event.key !== 'Enter' && event.key !== ' ') return;
      event.preventDefault();
      onSelect(selection);
    });
    return element;
  }

  const lanes = new Map<string, number>();
  // The strongest are drawn last, on top.
  const ordered = links.toSorted((a, b) => Math.abs(a.value) - Math.abs(b.value));
  const arrows = ordered.map((link) => {
    const lane = lanes.get(link.title) ?? 0;
    lanes.set(link.title, lane + 1);
    const [from, to] = [link.from, link.to].map((name) => places[names.indexOf(name)]);
    const shape = arrowShape(from, to, widthOf(figure, link.value, largest), link.sign === 'negative', lane);
    const columns = figure.threshold && figure.threshold.column !== figure.value ? [figure.threshold.column] : [];
    const lines = [
      tipLine(scene.rows, figure.value, link.row, figure),
      ...columns.map((column) => tipLine(scene.rows, column, link.row)),
    ];
    // The keyboard reaches an arrow through its node's list of links.
    const group = svg(
      'g',
      { class: `edge ${link.sign}`, 'data-from': link.from, 'data-to': link.to, tabindex: -1 },
      ...shape,
    );
    return respond(group, { title: link.title, lines }, { link });
  });
  const nodes = names.map((name, i) => {
    const [out, into] = (['from', 'to'] as const).map((end) => links.filter((link) => link[end] === name).length);
    const lines = [
      { label: 'Arrows out', value: String(out) },
      { label: 'Arrows in', value: String(into) },
    ];
    const group = svg(
      'g',
      { class: out + into > 0 ? 'node' : 'node alone', 'data-name': name },
      ...nodeShape(places[i]),
    );
    return respond(group, { title: labelOf(scene.naming, name), lines }, { node: name });
  });
  const rest = rove(nodes);

  const size = { width, height: Math.ceil(height) };
  const element = svg(
    'svg',
    { class: 'graph', ...size, viewBox: `0 0 ${size.width} ${size.height}`, role: 'group', 'aria-label': figure.title },
    ...arrows,
    ...nodes,
  );
  element.addEventListener('click', ({ target }) => target === element && onSelect({}));
  element.addEventListener('keydown', ({ key }) => key === 'Escape' && onSelect({}));

  function highlight({ node, link }: Selection): void {
    const any = node !== undefined || link !== undefined;
    const lit = new Set(link ? [link] : links.filter(({ from, to }) => from === node || to === node));
    const near = new Set([node, ...[...lit].flatMap(({ from, to }) => [from, to])]);
    arrows.forEach((arrow, i) => arrow.classList.toggle('dimmed', any && !lit.has(ordered[i])));
    nodes.forEach((group, i) => {
      group.classList.toggle('dimmed', any && !near.has(names[i]));
      group.ariaPressed = String(names[i] === node);
    });
    rest(
      Math.max(
        0,
        names.findIndex((name) => name === node),
      ),
    );
  }

  return { element, highlight };
}
