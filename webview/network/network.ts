// The network, with what the reader has selected beside it, or below it on a narrow page.
import { drawOrExplain, html, note } from '../dom';
import { legend } from '../figures/legend';
import type { Scene } from '../figures/scene';
import { type Link, type Network, legendsOf, linksOf } from './graph';
import { linkList } from './link-list';
import { type Selection, networkPicture } from './picture';

const SIDE_BY_SIDE = 1000;
/** The share of a wide page that the picture takes. */
const PICTURE_SHARE = 0.64;

function showLink(host: HTMLElement, figure: Network, link: Link, scene: Scene): void {
  const { rows } = scene;
  const reading = `${rows.column(figure.value).label}: ${rows.estimate(figure.value, figure, link.row)}`;
  host.append(
    html('h3', {}, link.title),
    note(link.sign === 'unsigned' ? reading : `${figure[link.sign]}. ${reading}`),
  );
  if (!figure.detail) return;
  const { match, figure: detail } = figure.detail;
  drawOrExplain(host, () => {
    const where = {
      ...detail.where,
      ...Object.fromEntries(match.map((column) => [column, rows.cell(column, link.row)])),
    };
    scene.showFigure(host, { ...detail, where }, { ...scene, memory: scene.memory.within('detail') });
  });
}

export function drawNetwork(figure: Network, scene: Scene): void {
  const { host, memory } = scene;
  const links = linksOf(figure, scene.rows);
  const wide = scene.width >= SIDE_BY_SIDE;
  const [list, detail] = [html('div'), html('div', { class: 'detail' })];
  const hint = note(`Select a name to list its links${figure.detail ? ', or an arrow for its detail' : ''}.`);
  const aside = html('div', { class: 'selected' }, hint, list, detail);
  let shown: Selection = {};
  let detailLife = new AbortController();

  function show({ node, link }: Selection): void {
    picture.highlight({ node, link });
    hint.hidden = node !== undefined || link !== undefined;
    // The list stays while its links are tried, and keeps the focus.
    if (node === undefined) list.replaceChildren();
    else if (node !== shown.node)
      list.replaceChildren(linkList(figure, scene, links, node, (chosen) => select({ node, link: chosen })));
    detailLife.abort();
    detailLife = new AbortController();
    detail.replaceChildren();
    if (link) showLink(detail, figure, link, { ...scene, signal: detailLife.signal });
    shown = { node, link };
  }

  function select(wanted: Selection): void {
    // Choosing the selected node again lets go of it.
    const again = wanted.node === shown.node && !wanted.link && !shown.link;
    const { node, link }: Selection = again ? {} : wanted;
    memory.set('node', node);
    memory.set('link', link?.title);
    show({ node, link });
    const answer = link ? detail : list;
    if (answer.hasChildNodes() && answer.getBoundingClientRect().top > window.innerHeight - 80)
      answer.scrollIntoView({ block: 'nearest' });
  }

  const picture = networkPicture(figure, scene, links, Math.floor(scene.width * (wide ? PICTURE_SHARE : 1)), select);
  host.append(
    html('div', { class: 'legends' }, ...legendsOf(figure, scene).map(legend)),
    html('div', { class: wide ? 'network wide' : 'network' }, picture.element, aside),
  );
  scene.signal.addEventListener('abort', () => detailLife.abort());
  show({
    node: figure.nodes.find((name) => name === memory.get('node')),
    link: links.find(({ title }) => title === memory.get('link')),
  });
}
