import type { Item } from '../src/report/report';
import { button } from './controls';
import { dataTable } from './data-table';
import { drawOrExplain, html } from './dom';
import { showFigure } from './figures/frame';
import { Rows } from './rows';
import { csvTool } from './share';
import type { View } from './view';

function showTable(host: HTMLElement, name: string, view: View): void {
  const rows = Rows.of(view, name);
  const { element, found } = dataTable(rows, view.memory);
  const { title, caption } = rows.table;
  host.append(
    html(
      'section',
      { class: 'block' },
      html(
        'div',
        { class: 'heading' },
        html('h2', {}, title),
        html('div', { class: 'tools' }, csvTool(found, view.save)),
      ),
      caption !== undefined && html('p', { class: 'caption' }, caption),
      element,
    ),
  );
}

function showText(host: HTMLElement, { text, next }: Extract<Item, { type: 'text' }>, { newModel }: View): void {
  host.append(html('p', { class: 'prose' }, text));
  if (next && newModel) host.append(button(next.label, () => newModel(next.kind)));
}

export function showItem(host: HTMLElement, item: Item, view: View): void {
  drawOrExplain(host, () => {
    if (item.type === 'text') showText(host, item, view);
    else if (item.type === 'table') showTable(host, item.table, view);
    else showFigure(host, item, view);
  });
}
