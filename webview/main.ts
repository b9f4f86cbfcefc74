// The panel's entry, and the only file here that knows it runs in VS Code.
import type { FromPanel, ToPanel } from '../src/report/messages';
import { html } from './dom';
import { Memory, type Remembered } from './memory';
import { renderError, renderResult } from './render';

const vscode = acquireVsCodeApi<Remembered>();
const app = document.getElementById('app') ?? document.body;
const memory = new Memory(vscode.getState() ?? {}, (state) => vscode.setState(state));

/** Set while a result is on the page. */
let removeResult: (() => void) | undefined;

function show(message: ToPanel): void {
  removeResult?.();
  removeResult = undefined;
  if (message.type === 'error') return renderError(app, message.message);
  try {
    removeResult = renderResult(app, message, memory);
    window.scrollTo(0, Number(memory.get('scroll') ?? 0));
  } catch (thrown) {
    renderError(app, `This result could not be drawn (${String(thrown)}). Run its spec again.`);
  }
}

window.addEventListener('message', ({ data }: MessageEvent<ToPanel | null>) => {
  if (data?.type === 'result' || data?.type === 'error') show(data);
});
window.addEventListener('scroll', () => {
  // A page that holds only a message is short, and its jump to the top is not the reader's choice.
  if (removeResult) memory.set('scroll', window.scrollY);
});

app.replaceChildren(html('p', { class: 'note', role: 'status' }, 'Opening the result…'));
vscode.postMessage({ type: 'ready' } satisfies FromPanel);
