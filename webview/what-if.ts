// Sliders whose answers come from the saved result.
import { allowed } from '../src/report/control-values';
import type { FromPanel, ToPanel } from '../src/report/messages';
import type { Control } from '../src/report/what-if';
import { button } from './controls';
import { errorMessage, html, note } from './dom';
import { showItem } from './items';
import type { View } from './view';
import { controlFor } from './what-if-controls';

export type Reply = Extract<ToPanel, { type: 'answer' }>['answer'];

/** The extension, where there is one. */
export interface Editor {
  post(message: FromPanel): void;
  onAnswer(listener: (reply: Reply) => void): void;
}

export function showWhatIf(host: HTMLElement, controls: readonly Control[], editor: Editor, view: View): void {
  const { memory } = view;
  const values: Record<string, number | string> = {};
  const answer = html('div');
  const findings = html('div', { class: 'answer', role: 'status' }, note('Working it out…'));
  let drawing = new AbortController();
  /** One question at a time: while a slider moves, only its latest place is asked about. */
  let [asking, changed] = [false, false];

  function ask(): void {
    changed = asking;
    if (asking) return;
    asking = true;
    findings.ariaBusy = 'true';
    editor.post({ type: 'what-if', values: { ...values } });
  }

  function show(reply: Reply): void {
    asking = false;
    findings.ariaBusy = 'false';
    if (changed) ask();
    // An empty host would shorten the page, and move the slider from under the pointer.
    answer.style.minHeight = `${answer.offsetHeight}px`;
    drawing.abort();
    drawing = new AbortController();
    answer.replaceChildren();
    write.disabled = 'error' in reply || reply.spec === '';
    if ('error' in reply) return findings.replaceChildren(errorMessage(reply.error));
    findings.replaceChildren(...reply.findings.map((text) => html('p', {}, text)));
    const undrawn = reply.tables.filter(({ name }) => !reply.figures.some(({ table }) => table === name));
    const items = [...reply.figures, ...undrawn.map(({ name }) => ({ type: 'table' as const, table: name }))];
    const signal = AbortSignal.any([view.signal, drawing.signal]);
    items.forEach((item, at) =>
      showItem(answer, item, { ...view, tables: reply.tables, memory: memory.within(`answer/${at}`), signal }),
    );
  }

  function field(control: Control): HTMLElement {
    const { key } = control;
    // Rows that were edited for another run's products would hide this run's own.
    const stamp = control.type === 'rows' ? JSON.stringify(control.initial) : undefined;
    values[key] = allowed(control, memory.within('from').get(key) === stamp ? memory.get(key) : undefined);
    return controlFor(control, values[key], view.naming, (value) => {
      memory.within('from').set(key, stamp);
      memory.set(key, (values[key] = value));
      ask();
    });
  }

  const write = button('Write this into the spec', () => editor.post({ type: 'write-scenario', values }));
  write.disabled = true;
  host.append(
    html('div', { class: 'what-if' }, ...controls.map(field)),
    findings,
    html('div', { class: 'controls' }, write),
    answer,
  );
  editor.onAnswer(show);
  ask();
}
