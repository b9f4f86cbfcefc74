// The bundled panel in Chromium, under the extension's content security policy, with a stand-in for the editor.
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import type { Browser, Page } from 'playwright-core';
import type { ToPanel } from '../../src/report/messages';
import { NO_CHROMIUM, findChromium, launchChromium } from './chromium';

const ROOT = join(__dirname, '../..');
/** Playwright answers every request itself, so nothing listens here. */
const ORIGIN = 'http://127.0.0.1';
const POLICY = [
  "default-src 'none'",
  "script-src 'nonce-test'",
  `style-src ${ORIGIN} 'sha256-47DEQpj8HBSa+/TImW+5JCeuQeRkm5NMpJWZG3hSuFU='`,
  `img-src ${ORIGIN} data:`,
].join('; ');
const PAGE = `<!DOCTYPE html><html lang="en"><meta charset="utf-8">
  <meta http-equiv="Content-Security-Policy" content="${POLICY}">
  <link rel="stylesheet" href="/media/panel.css">
  <main id="app"></main><script nonce="test" src="/webview.js"></script>`;

/** Also notes the text written on each canvas since it was last cleared, which no locator can see. */
const EDITOR = `
  window.posted = [];
  if (location.search === '?afresh') sessionStorage.clear();
  window.acquireVsCodeApi = () => ({
    postMessage: (message) => posted.push(message),
    getState: () => JSON.parse(sessionStorage.state ?? 'null') ?? undefined,
    setState: (state) => (sessionStorage.state = JSON.stringify(state)),
  });
  addEventListener('securitypolicyviolation', (event) => console.error('Refused: ' + event.violatedDirective));
  const pen = CanvasRenderingContext2D.prototype;
  const { fillText, clearRect } = pen;
  pen.clearRect = function (...area) { this.canvas.written = []; clearRect.apply(this, area); };
  pen.fillText = function (text, x, y) {
    const box = this.measureText(text);
    const ends = [x - box.actualBoundingBoxLeft, x + box.actualBoundingBoxRight]
      .map((end) => this.getTransform().transformPoint({ x: end, y }));
    const clipped = ends.some((end) => end.x < -1 || end.y < -1 || end.x > this.canvas.width + 1 || end.y > this.canvas.height + 1);
    (this.canvas.written ??= []).push({ text, clipped, x: (ends[0].x + ends[1].x) / 2, y: (ends[0].y + ends[1].y) / 2 });
    fillText.call(this, text, x, y);
  };`;

let bundle: string | undefined;

export class Panel {
  /** Exceptions, console errors and refusals by the policy. */
  readonly problems: string[] = [];
  page!: Page;

  async start(browser: Browser) {
    const entryPoints = [join(ROOT, 'webview/main.ts')];
    bundle ??= buildSync({ entryPoints, bundle: true, minify: true, write: false, target: 'es2022' }).outputFiles[0]
      .text;
    this.page = await browser.newPage();
    this.page.setDefaultTimeout(15_000);
    this.page.on('pageerror', (error) => this.problems.push(error.message));
    this.page.on('console', (message) => message.type() === 'error' && this.problems.push(message.text()));
    await this.page.addInitScript(EDITOR);
    await this.page.route('**/*', (route) => {
      const { pathname } = new URL(route.request().url());
      if (pathname.startsWith('/media/')) return route.fulfill({ path: join(ROOT, pathname) });
      if (pathname === '/webview.js') return route.fulfill({ contentType: 'text/javascript', body: bundle });
      return route.fulfill({ contentType: 'text/html', body: PAGE });
    });
  }

  /** A new page, with nothing remembered. */
  async open(message: ToPanel, width = 800) {
    await this.page.setViewportSize({ width, height: 800 });
    // The new page forgets for itself: the old one saves again whenever it scrolls.
    await this.page.goto(`${ORIGIN}/?afresh`);
    await this.send(message);
  }

  async reload(message: ToPanel) {
    await this.page.goto(ORIGIN);
    await this.send(message);
  }

  async send(message: ToPanel) {
    const json = JSON.stringify(message, (_, value) => (value instanceof Float64Array ? [...value] : value));
    await this.page.evaluate((text) => dispatchEvent(new MessageEvent('message', { data: JSON.parse(text) })), json);
  }

  /** Waits for what a resize or a scroll has set off. */
  async settle() {
    for (let frame = 0; frame < 3; frame++) await this.page.evaluate('new Promise(requestAnimationFrame)');
  }

  texts(selector: string) {
    return this.page.locator(selector).allTextContents();
  }

  /** The text on the page's canvases. */
  written(): Promise<{ text: string; clipped: boolean; x: number; y: number }[]> {
    return this.page.evaluate('[...document.querySelectorAll("canvas")].flatMap((canvas) => canvas.written)');
  }
}

/** Gives the suite that calls it a panel, and fails any of its tests that leaves an error in the page. */
export function usePanel(): Panel {
  const panel = new Panel();
  let browser: Browser | undefined;
  before(async function () {
    if (!findChromium() && ['', '0', 'false'].includes(process.env.CI ?? '')) {
      console.log(`Skipped "${this.test?.parent?.title}". ${NO_CHROMIUM}`);
      this.skip();
    }
    browser = await launchChromium();
    await panel.start(browser);
  });
  afterEach(() => assert.deepEqual(panel.problems.splice(0), []));
  after(() => browser?.close());
  return panel;
}
