// The entry of an exported report.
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

const shown = JSON.parse(document.getElementById('result')?.textContent ?? '') as Shown;
renderResult(document.getElementById('app') ?? document.body, shown, { memory: new Memory(), save });
