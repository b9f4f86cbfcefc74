// A table that can be sorted and searched. Only one page of it is ever in the document.
import { formatInteger } from '../src/report/format';
import { cellText, labelOf } from '../src/report/naming';
import { type Column, cellAt } from '../src/report/table';
import { button, searchBox } from './controls';
import { html } from './dom';
import type { Memory } from './memory';
import type { Rows } from './rows';

const PAGE_SIZE = 25;
const LONGEST_UNBROKEN = 28;
const collator = new Intl.Collator('en', { numeric: true });

/** Missing cells come last in either direction, and ties keep the table's order. */
function sorted({ indices, naming }: Rows, column: Column, descending: boolean): number[] {
  const cells = Array.from(column.values, (_, row) => cellAt(column, row));
  // Collating is slow, so each distinct text is ranked once.
  const texts = [...new Set(cells)]
    .filter((cell) => typeof cell === 'string')
    .sort((a, b) => collator.compare(labelOf(naming, a), labelOf(naming, b)));
  const ranks = new Map(texts.map((text, rank) => [text, rank]));
  const keys = Float64Array.from(cells, (cell) => {
    if (cell === null) return Infinity;
    return (descending ? -1 : 1) * Number(typeof cell === 'string' ? ranks.get(cell) : cell);
  });
  return indices.toSorted((a, b) => keys[a] - keys[b] || a - b);
}

/** The rows that have every word somewhere in their text columns. */
function matching(rows: Rows, search: string): readonly number[] {
  const words = search.toLowerCase().split(/\s+/).filter(Boolean);
  if (words.length === 0) return rows.indices;
  const columns = rows.table.columns.filter(({ format }) => format === 'text');
  return rows.indices.filter((row) => {
    const text = columns.map((column) => cellText(rows.naming, cellAt(column, row), 'text').toLowerCase()).join(' ');
    return words.every((word) => text.includes(word));
  });
}

const alignment = (column: Column): string | undefined => (column.format === 'text' ? undefined : 'number');

function tableRow({ table, naming }: Rows, row: number): HTMLElement {
  const cells = table.columns.map((column) => {
    const text = cellText(naming, cellAt(column, row), column.format);
    return html('td', { class: text.length > LONGEST_UNBROKEN ? 'long' : alignment(column) }, text);
  });
  return html('tr', {}, ...cells);
}

/** `found` gives the rows that the search leaves, in the order on show, of every page. */
export function dataTable(rows: Rows, memory: Memory): { element: HTMLElement; found: () => Rows } {
  const { columns, title } = rows.table;
  const paged = rows.indices.length > PAGE_SIZE;
  const searchable = paged && columns.some(({ format }) => format === 'text');
  const search = (): string => (searchable ? String(memory.get('search') ?? '') : '');
  let order: readonly number[] = [];
  let page = 0;

  const body = html('tbody');
  const status = html('span', { class: 'note', role: 'status' });
  const previous = button('Previous', () => turnTo(page - 1));
  const next = button('Next', () => turnTo(page + 1));
  const headings = columns.map((column) => {
    const control = html('button', { type: 'button' }, column.label);
    control.addEventListener('click', () => sortBy(column));
    return html('th', { scope: 'col', class: alignment(column) }, control);
  });

  function turnTo(wanted: number): void {
    const lastPage = Math.max(0, Math.ceil(order.length / PAGE_SIZE) - 1);
    page = Math.min(Math.max(wanted, 0), lastPage);
    memory.set('page', page);
    const first = page * PAGE_SIZE;
    const shown = order.slice(first, first + PAGE_SIZE);
    body.replaceChildren(...shown.map((row) => tableRow(rows, row)));
    const [from, to, count] = [first + 1, first + shown.length, order.length].map(formatInteger);
    status.textContent = shown.length > 0 ? `Rows ${from} to ${to} of ${count}` : 'No rows';
    previous.disabled = page === 0;
    next.disabled = page === lastPage;
  }

  function arrange(startPage: number): void {
    const by = columns.find(({ name }) => name === memory.get('sort'));
    const descending = memory.get('descending') === true;
    const direction = descending ? 'descending' : 'ascending';
    headings.forEach((heading, i) => (heading.ariaSort = columns[i] === by ? direction : null));
    const found = matching(rows, search());
    order = by ? sorted(rows.only(found), by, descending) : found;
    turnTo(startPage);
  }

  /** Ascending, descending, then the model's own order again. */
  function sortBy({ name }: Column): void {
    const again = memory.get('sort') === name;
    const wasDescending = again && memory.get('descending') === true;
    memory.set('sort', wasDescending ? undefined : name);
    memory.set('descending', again && !wasDescending);
    arrange(0);
  }

  function find(text: string): void {
    memory.set('search', text);
    arrange(0);
  }

  arrange(Number(memory.get('page') ?? 0));
  const table = html(
    'table',
    { class: 'data', 'aria-label': title },
    html('thead', {}, html('tr', {}, ...headings)),
    body,
  );
  const pager = html(
    'div',
    { class: 'pager' },
    searchable && searchBox('Find rows', search(), find),
    status,
    previous,
    next,
  );
  const element = html(
    'div',
    { class: 'table' },
    paged && pager,
    html('div', { class: 'sideways' }, table),
    rows.indices.length === 0 && status,
  );
  return { element, found: () => rows.only(order) };
}
