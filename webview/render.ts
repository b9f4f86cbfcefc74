// Draws a result into any page that links media/panel.css. Nothing here needs VS Code.
import type { Action, Shown } from '../src/report/messages';
import { labelOf, UNNAMED } from '../src/report/naming';
import { trustOf } from '../src/report/trust';
import { aboutResult, sourceLine } from './about';
import { button, choice } from './controls';
import { html, type Child } from './dom';
import { Palette } from './figures/palette';
import { headlineSection } from './headline';
import { showItem } from './items';
import type { Memory } from './memory';
import { type Tab, showSections, showTabs } from './tabs';
import { allChecks, failedSection, trustSection } from './trust';
import type { Save, View } from './view';
import { showWhatIf, type Editor } from './what-if';

export interface Host {
  readonly memory: Memory;
  readonly save: Save;
  /** Without one, the page is a report to read or print: it has all its sections in a row, and asks for nothing. */
  readonly editor?: Editor;
}

const BUTTONS: Readonly<Record<Action, string>> = {
  export: 'Export…',
  compare: 'Compare…',
  stop: 'Stop and keep',
  cancel: 'Cancel',
};

function toolbar({ report, actions = [], groups }: Shown, { editor, memory }: Host): Child {
  if (!editor) return undefined;
  const pick = (index: number): void => {
    const group = groups?.names[index - 1];
    memory.set('group', group);
    editor.post({ type: 'ready', group });
  };
  return html(
    'div',
    { class: 'tools' },
    groups &&
      choice(
        'Group',
        ['All groups', ...groups.names.map((name) => labelOf(report.naming ?? UNNAMED, name))],
        groups.names.findIndex((name) => name === groups.shown) + 1,
        pick,
      ),
    ...actions.map((action) => button(BUTTONS[action], () => editor.post({ type: 'action', action }))),
  );
}

/** Fills `root`, which must be in the document, and returns the way to empty it again. */
export function renderResult(root: HTMLElement, shown: Shown, host: Host): () => void {
  const { about, report, controls = [] } = shown;
  const { memory, save, editor } = host;
  const life = new AbortController();
  const mainPalette = new Palette();
  const viewAt = (place: string, palette: Palette): View => ({
    title: about.title,
    palette,
    tables: report.tables,
    naming: report.naming ?? UNNAMED,
    memory: memory.within(place),
    signal: life.signal,
    save,
    newModel: editor && ((kind: string) => editor.post({ type: 'new-model', kind })),
  });
  const tabs = report.sections.map(({ title, items }): Tab => ({
    title,
    fill(panel) {
      const palette = mainPalette.copy();
      items.forEach((item, i) => showItem(panel, item, viewAt(`${title}/${i}`, palette)));
    },
  }));
  if (editor && controls.length > 0) {
    tabs.splice(1, 0, {
      title: 'What if',
      fill: (panel) => showWhatIf(panel, controls, editor, viewAt('what-if', mainPalette.copy())),
    });
  }
  const trust = trustOf(report);
  const checks = editor ? [] : allChecks(trust);
  if (checks.length > 0) tabs.unshift({ title: 'Checks and notes', fill: (panel) => panel.append(...checks) });
  if ('spec' in about) tabs.push({ title: 'About', fill: (panel) => panel.append(...aboutResult(about)) });
  const page = html(
    'article',
    { class: 'result' },
    html('header', {}, html('h1', {}, about.title), toolbar(shown, host)),
    headlineSection(report),
    failedSection(trust),
    html(
      'section',
      { class: 'findings', 'aria-label': 'Findings' },
      ...report.findings.map((text) => html('p', {}, text)),
    ),
    trustSection(trust, memory.within('trust')),
  );
  root.replaceChildren(page);
  if (report.main) showItem(page, report.main, viewAt('main', mainPalette));
  if (!editor && 'spec' in about) page.append(sourceLine(about));
  if (!editor) showSections(page, tabs);
  else if (tabs.length > 0) showTabs(page, tabs, memory);
  return () => {
    life.abort();
    page.remove();
  };
}
