// Stand-ins for the editor's themes, set on the page in the way that VS Code sets them.
import type { Page } from 'playwright-core';

const NAMES = [
  'editor-background',
  'editor-foreground',
  'descriptionForeground',
  'focusBorder',
  'button-background',
  'contrastBorder',
  'contrastActiveBorder',
];

const THEMES = {
  light: ['vscode-light', '#ffffff', '#3b3b3b', '#616161', '#005fb8', '#005fb8'],
  dark: ['vscode-dark', '#1f1f1f', '#cccccc', 'rgba(204, 204, 204, 0.7)', '#0078d4', '#0078d4'],
  contrast: ['vscode-high-contrast', '#000000', '#ffffff', '#b3b3b3', '#f38518', '#000000', '#6fc3df', '#f38518'],
  contrastLight: [
    'vscode-high-contrast-light vscode-high-contrast',
    '#ffffff',
    '#292929',
    '#696969',
    '#006bbd',
    '#0f4a85',
    '#0f4a85',
    '#006bbd',
  ],
};

export type ThemeName = keyof typeof THEMES;

export async function setTheme(page: Page, theme: ThemeName) {
  await page.evaluate(
    ([names, [kind, ...colours]]) => {
      names.forEach((name, i) => document.documentElement.style.setProperty(`--vscode-${name}`, colours[i] ?? null));
      document.body.className = kind;
    },
    [NAMES, THEMES[theme]],
  );
}
