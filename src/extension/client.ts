// The entry of `client.js`. The library is ten times the rest of the extension, so it is read only once a spec is open.
export { LanguageClient, TransportKind } from 'vscode-languageclient/node';
