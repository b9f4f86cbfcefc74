// The panel's entry, and the only file here that knows it runs in VS Code.
import type { FromPanel, ToPanel } from '../src/report/messages';
import { errorMessage, html } from './dom';
import { Memory, type Remembered } from './memory';
import { renderResult } from './render';
import type { Save } from './view';
import type { Editor, Reply } from './what-if';

const vscode = acquireVsCodeApi<Remembered>();
const app = document.getElementById('app') ?? document.body;
const memory = new Memory(vscode.getState() ?? {}, (state) => vscode.setState(state));

/** Set while a result is on the page. */
let removeResult: (() => void) | undefined;
let onAnswer: ((reply: Reply) => void) | undefined;

const editor: Editor = {
  post: (message: FromPanel) => vscode.postMessage(message),
  onAnswer: (listener) => (onAnswer = listener),
};

const save: Save = (name, format, content) => {
  const reader = new FileReader();
  reader.addEventListener('load', () =>
    editor.post({ type: 'save', name, format, base64: (reader.result as string).split(',')[1] }),
  );
  reader.readAsDataURL(content);
};

function show(message: ToPanel): void {
  if (message.type === 'answer') return onAnswer?.(message.answer);
  // A running fit redraws the page every few seconds, and must not take the keyboard's place with it.
  const focused = document.activeElement?.closest('header') && document.activeElement.textContent;
  const picking = Boolean(document.activeElement?.closest('header .field'));
  removeResult?.();
  removeResult = onAnswer = undefined;
  if (message.type === 'error') return app.replaceChildren(errorMessage(message.message));
  try {
    removeResult = renderResult(app, message, { memory, save, editor });
    [...app.querySelectorAll<HTMLElement>('header .tools > *')]
      .find(({ textContent }) => textContent === focused)
      ?.focus();
    if (picking) app.querySelector<HTMLElement>('header .field :is([aria-checked=true], vscode-dropdown)')?.focus();
    window.scrollTo(0, Number(memory.get('scroll') ?? 0));
  } catch (thrown) {
    app.replaceChildren(errorMessage(`This result could not be drawn (${String(thrown)}). Run its spec again.`));
  }
}

window.addEventListener('message', ({ data }: MessageEvent<ToPanel | null>) => {
  if (data && ['result', 'error', 'answer'].includes(data.type)) show(data);
});
window.addEventListener('scroll', () => {
  // A page that holds only a message is short, and its jump to the top is not the reader's choice.
  if (removeResult) memory.set('scroll', window.scrollY);
});

app.replaceChildren(html('p', { class: 'note', role: 'status' }, 'Opening the result…'));
const group = memory.get('group');
editor.post(typeof group === 'string' ? { type: 'ready', group } : { type: 'ready' });
