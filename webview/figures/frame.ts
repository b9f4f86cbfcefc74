// What all figures share: a title, a caption, the reader's choices, the table, and knowing when to draw again.
import type { Figure } from '../../src/report/figures';
import { dataTable } from '../data-table';
import { drawOrExplain, html, uniqueId } from '../dom';
import { drawNetwork } from '../network/network';
import { Rows } from '../rows';
import { csvTool, pictureTools } from '../share';
import { readTheme, watchTheme } from '../theme';
import type { View } from '../view';
import { drawBars, drawIntervals, drawWaterfall } from './bars';
import { choicesOf } from './choices';
import { drawFlows } from './flows';
import { drawHeatmap } from './heatmap';
import { drawLines } from './lines';
import { drawScatter } from './scatter';
import type { Scene } from './scene';

function draw(figure: Figure, scene: Scene): void {
  if (scene.rows.indices.length === 0) {
    scene.host.append(html('p', { class: 'empty' }, figure.empty ?? 'There is nothing to draw.'));
    return;
  }
  switch (figure.type) {
    case 'lines':
      return drawLines(figure, scene);
    case 'intervals':
      return drawIntervals(figure, scene);
    case 'bars':
      return drawBars(figure, scene);
    case 'waterfall':
      return drawWaterfall(figure, scene);
    case 'scatter':
      return drawScatter(figure, scene);
    case 'heatmap':
      return drawHeatmap(figure, scene);
    case 'flows':
      return drawFlows(figure, scene);
    case 'network':
      return drawNetwork(figure, scene);
  }
}

/** `parent` must be in the document: a figure is drawn at once, to the width that it finds there. */
export function showFigure(parent: HTMLElement, figure: Figure, view: View): void {
  const { memory, signal } = view;
  const all = Rows.of(view, figure.table).where(figure.where ?? {});
  const choices = choicesOf(figure, all, memory, () => {
    redraw();
    showTable();
  });
  const host = html('div', { class: 'picture' });
  const table = html('div', { id: uniqueId() });
  const toggle = html('button', { type: 'button', class: 'quiet', 'aria-controls': table.id }, 'Table');
  const title = html('h2', { id: uniqueId() }, figure.title);
  const caption = figure.caption !== undefined && html('p', { class: 'caption' }, figure.caption);
  let drawing = new AbortController();
  let drawnFor = '';
  const conditions = (): string => JSON.stringify([host.clientWidth, devicePixelRatio, readTheme(host)]);

  function redraw(): void {
    drawnFor = conditions();
    const width = host.clientWidth;
    // An empty host would shorten the page, and the reader would lose their place.
    host.style.minHeight = `${host.offsetHeight}px`;
    drawing.abort();
    drawing = new AbortController();
    host.replaceChildren();
    const scene = { ...view, ...choices.current(), all, host, width, theme: readTheme(host), showFigure };
    if (width > 0) drawOrExplain(host, () => draw(figure, { ...scene, signal: drawing.signal }));
    host.style.minHeight = '';
  }

  /** A figure in a closed tab has no width, and catches up when the tab opens. */
  function keepUp(): void {
    if (!signal.aborted && host.clientWidth > 0 && conditions() !== drawnFor) redraw();
  }

  function showTable(): void {
    const open = memory.get('table') === true;
    toggle.ariaExpanded = String(open);
    const listed = open ? dataTable(choices.current().rows, memory) : undefined;
    listed?.element.append(html('div', { class: 'tools' }, csvTool(listed.found, view.save)));
    table.replaceChildren(...(listed ? [listed.element] : []));
  }

  toggle.addEventListener('click', () => {
    memory.set('table', memory.get('table') !== true);
    showTable();
    table.scrollIntoView({ block: 'nearest' });
  });
  const tools = html('div', { class: 'tools' }, toggle, ...pictureTools(() => element, figure.title, view));
  const element: HTMLElement = parent.appendChild(
    html(
      'figure',
      { class: 'block', 'data-type': figure.type, 'aria-labelledby': title.id },
      html('figcaption', {}, html('div', { class: 'heading' }, title, tools), caption),
      choices.controls.length > 0 && html('div', { class: 'controls' }, ...choices.controls),
      host,
      table,
    ),
  );
  redraw();
  showTable();

  const sizes = new ResizeObserver(() => requestAnimationFrame(keepUp));
  sizes.observe(host);
  watchTheme(keepUp, signal);
  signal.addEventListener('abort', () => {
    sizes.disconnect();
    drawing.abort();
  });
}
