// One page that needs no network and no other file. It draws the result with the panel's own code.
import { forPanel } from './for-panel';
import { headlineText } from './headline';
import type { Check, Result } from './report';
import { trustOf } from './trust';

/** The built `page.js` and `page.css`. */
export interface PageParts {
  readonly script: string;
  readonly style: string;
  /** Of the script, in base 64: the page allows no other to run. */
  readonly scriptSha256: string;
}

const escaped = (text: string): string => text.replace(/[&<>"']/g, (mark) => `&#${mark.charCodeAt(0)};`);

/** What is read where scripts do not run, as in the preview of a mail. */
function withoutScript({ about, report }: Omit<Result, 'state'>): string {
  const { failed, cautions, notes, passed } = trustOf(report);
  const told = ({ title, text }: Check): string => (title ? `${title}: ${text}` : text);
  const lines = [
    ...(report.headline ?? []).map((figure) => `${figure.label}: ${headlineText(figure, report.naming)}`),
    ...failed.map(told),
    ...report.findings,
    ...cautions.map(told),
    ...notes,
    ...passed.map(told),
    `Data: ${about.data.map(({ file }) => file).join(', ') || 'none'}. Seed: ${about.seed}. Open this file in a browser for its figures and tables.`,
  ];
  return `<h1>${escaped(about.title)}</h1>${lines.map((line) => `<p>${escaped(line)}</p>`).join('\n')}<pre>${escaped(about.spec)}</pre>`;
}

export function asHtml(result: Omit<Result, 'state'>, { script, style, scriptSha256 }: PageParts): string {
  const policy = `default-src 'none'; script-src 'sha256-${scriptSha256}'; style-src 'unsafe-inline'; img-src data:; base-uri 'none'; form-action 'none'`;
  // Without a <, no label can end the element that holds it.
  const data = JSON.stringify(forPanel(result)).replaceAll('<', '\\u003c');
  return `<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${escaped(result.about.title)}</title>
<style>${style}</style>
</head>
<body class="page">
<main id="app">${withoutScript(result)}</main>
<script type="application/json" id="result">${data}</script>
<script>${script}</script>
</body>
</html>
`;
}
