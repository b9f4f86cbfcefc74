// The entry of an exported report.
import { Chart } from 'chart.js';
import { fileName } from '../src/report/file-name';
import type { Shown } from '../src/report/messages';
import { html } from './dom';
import { Memory } from './memory';
import { renderResult } from './render';
import type { Save } from './view';

const save: Save = (name, format, content) => {
  const href = URL.createObjectURL(content);
  html('a', { href, download: fileName([shown.about.title, name], format) }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
};

/** Between the margins of an A4 sheet, which is narrower than a letter. */
const PAPER_WIDTH = 680;

/** A table that is too wide for the paper even with its text wrapped is made smaller. */
function fitTables(): void {
  const tables = [...document.querySelectorAll<HTMLElement>('table.data')];
  document.body.classList.add('measuring');
  const widths = tables.map(({ offsetWidth }) => offsetWidth);
  document.body.classList.remove('measuring');
  tables.forEach((table, at) => table.style.setProperty('--fit', String(Math.min(1, PAPER_WIDTH / widths[at]))));
}

// Paper has finer dots than a screen.
Chart.defaults.devicePixelRatio = Math.max(2, devicePixelRatio);
window.addEventListener('beforeprint', fitTables);

const shown = JSON.parse(document.getElementById('result')?.textContent ?? '') as Shown;
renderResult(document.getElementById('app') ?? document.body, shown, { memory: new Memory(), save });
