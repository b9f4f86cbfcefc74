// Draws a result into any page that links media/panel.css. Nothing here needs VS Code.
import type { Item, Provenance, Report } from '../src/report/report';
import { aboutResult } from './about';
import { drawOrExplain, errorMessage, html } from './dom';
import { showFigure } from './figures/frame';
import { Memory } from './memory';
import { Rows } from './rows';
import { dataTable } from './data-table';
import { type Tab, showTabs } from './tabs';
import { trustSection } from './trust';
import type { View } from './view';

function showItem(host: HTMLElement, item: Item, view: View): void {
  if (item.type === 'text') return host.append(html('p', { class: 'prose' }, item.text));
  if (item.type !== 'table') return showFigure(host, item, view);
  const rows = Rows.of(view.tables, item.table);
  const { title, caption } = rows.table;
  host.append(
    html(
      'section',
      { class: 'block' },
      html('h2', {}, title),
      caption !== undefined && html('p', { class: 'caption' }, caption),
      dataTable(rows, view.memory),
    ),
  );
}

/** Fills `root`, which must be in the document, and returns the way to empty it again. */
export function renderResult(
  root: HTMLElement,
  { about, report }: { readonly about: Provenance; readonly report: Report },
  memory = new Memory(),
): () => void {
  const life = new AbortController();
  const show = (host: HTMLElement, item: Item, place: string): void => {
    const view = { tables: report.tables, memory: memory.within(place), signal: life.signal };
    drawOrExplain(host, () => showItem(host, item, view));
  };
  const tabs = report.sections.map(({ title, items }): Tab => ({
    title,
    fill: (host) => items.forEach((item, i) => show(host, item, `${title}/${i}`)),
  }));
  const page = html(
    'article',
    { class: 'result' },
    html('h1', {}, about.title),
    html(
      'section',
      { class: 'findings', 'aria-label': 'Findings' },
      ...report.findings.map((text) => html('p', {}, text)),
    ),
    trustSection(report, memory.within('trust')),
  );
  root.replaceChildren(page);
  if (report.main) show(page, report.main, 'main');
  showTabs(page, [...tabs, { title: 'About', fill: (host) => host.append(...aboutResult(about)) }], memory);
  return () => {
    life.abort();
    page.remove();
  };
}

export function renderError(root: HTMLElement, message: string): void {
  root.replaceChildren(errorMessage(message));
}
