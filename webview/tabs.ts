import { chooseOne, html, uniqueId } from './dom';
import type { Memory } from './memory';

export interface Tab {
  readonly title: string;
  /** Called once, when the tab is first opened. */
  readonly fill: (host: HTMLElement) => void;
}

export function showTabs(parent: HTMLElement, tabs: readonly Tab[], memory: Memory): void {
  const id = uniqueId();
  const buttons = tabs.map(({ title }, i) =>
    html('button', { type: 'button', role: 'tab', id: `${id}-tab-${i}`, 'aria-controls': `${id}-${i}` }, title),
  );
  const panels = tabs.map((_, i) =>
    html('div', { role: 'tabpanel', id: `${id}-${i}`, 'aria-labelledby': `${id}-tab-${i}`, tabindex: 0 }),
  );
  const list = html('div', { role: 'tablist', 'aria-label': 'Detail' }, ...buttons);
  const section = parent.appendChild(html('section', { class: 'tabs' }, list, ...panels));

  const open = (index: number): void => {
    panels.forEach((panel, i) => (panel.hidden = i !== index));
    if (!panels[index].hasChildNodes()) tabs[index].fill(panels[index]);
  };
  const initial = Math.max(
    0,
    tabs.findIndex(({ title }) => title === memory.get('tab')),
  );
  chooseOne(buttons, 'aria-selected', initial, (index) => {
    // A shorter tab must not pull the page from under the pointer.
    section.style.minHeight = `${window.innerHeight - list.getBoundingClientRect().top}px`;
    memory.set('tab', tabs[index].title);
    open(index);
  });
  open(initial);
}

/** The same content one after another, for a page that is read through or printed. */
export function showSections(parent: HTMLElement, tabs: readonly Tab[]): void {
  for (const { title, fill } of tabs) {
    fill(parent.appendChild(html('section', { class: 'chapter', 'aria-label': title }, html('h2', {}, title))));
  }
}
