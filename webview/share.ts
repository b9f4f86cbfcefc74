// The small buttons that take a figure or a table out of the page.
import { messageOf } from '../src/common/problem';
import { csvOf } from '../src/report/as-csv';
import { cellAt } from '../src/report/table';
import { html } from './dom';
import type { Rows } from './rows';
import { snapshot } from './snapshot';
import type { Save, View } from './view';

const SHOWN_MS = 2500;

/** Says for a moment how it went. */
function tool(text: string, title: string, work: () => Promise<string | void> | void): HTMLElement {
  const control = html('button', { type: 'button', class: 'quiet', title, 'aria-live': 'polite' }, text);
  async function press(): Promise<void> {
    try {
      control.textContent = (await work()) ?? text;
    } catch (thrown) {
      control.textContent = `Failed: ${messageOf(thrown)}`;
    }
    setTimeout(() => (control.textContent = text), SHOWN_MS);
  }
  control.addEventListener('click', () => void press());
  return control;
}

export function pictureTools(figure: () => HTMLElement, name: string, { title, save }: View): HTMLElement[] {
  return [
    tool('Copy', 'Copy this figure as a picture', async () => {
      await navigator.clipboard.write([new ClipboardItem({ 'image/png': snapshot(figure(), title) })]);
      return 'Copied';
    }),
    tool('PNG', 'Save this figure as a picture', async () => save(name, 'png', await snapshot(figure(), title))),
  ];
}

export function csvTool(rows: () => Rows, save: Save): HTMLElement {
  return tool('CSV', 'Save these rows as CSV', () => {
    const { table, indices } = rows();
    const cells = indices.map((row) => table.columns.map((column) => cellAt(column, row)));
    // The mark tells Excel that this is UTF-8.
    save(
      table.name,
      'csv',
      new Blob(
        [
          '\ufeff',
          csvOf(
            table.columns.map(({ name }) => name),
            cells,
          ),
        ],
        { type: 'text/csv' },
      ),
    );
  });
}
