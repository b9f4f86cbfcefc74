import { randomBytes } from 'node:crypto';
import * as vscode from 'vscode';

/** The UI toolkit adds one empty style element. This allows it, and no other inline style. */
const EMPTY_STYLE_HASH = 'sha256-47DEQpj8HBSa+/TImW+5JCeuQeRkm5NMpJWZG3hSuFU=';

/** The page holds nothing of a result: that arrives as a message, and stays data. */
export function loadPage(webview: vscode.Webview, extension: vscode.Uri): void {
  const inExtension = (path: string): vscode.Uri => vscode.Uri.joinPath(extension, path);
  const address = (path: string): string => webview.asWebviewUri(inExtension(path)).toString();
  const nonce = randomBytes(16).toString('hex');
  const policy = [
    "default-src 'none'",
    `script-src 'nonce-${nonce}'`,
    `style-src ${webview.cspSource} '${EMPTY_STYLE_HASH}'`,
    // A figure is turned into a PNG by way of an image of itself.
    `img-src ${webview.cspSource} data:`,
  ].join('; ');

  webview.options = { enableScripts: true, enableForms: false, localResourceRoots: ['dist', 'media'].map(inExtension) };
  webview.html = `<!DOCTYPE html>
<html lang="en">
  <head>
    <meta charset="utf-8">
    <meta http-equiv="Content-Security-Policy" content="${policy}">
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <title>Demandlab result</title>
    <link rel="stylesheet" href="${address('media/panel.css')}">
  </head>
  <body>
    <main id="app"></main>
    <script nonce="${nonce}" src="${address('dist/webview.js')}"></script>
  </body>
</html>`;
}
