// The language server. The same script is its data thread.
import { fileURLToPath } from 'node:url';
import { parentPort } from 'node:worker_threads';
import { TextDocument } from 'vscode-languageserver-textdocument';
import * as lsp from 'vscode-languageserver/node';
import { KINDS } from '../models';
import { DataWork } from './data-work';
import { CAPABILITIES, handleRequests } from './handlers';
import { OpenSpec, type ServerContext } from './open-spec';
import { answerCalls, inThread, Remote } from './remote';
import { diagnosticOf } from './to-protocol';

function readableFolders({ initializationOptions, workspaceFolders }: lsp.InitializeParams): string[] | undefined {
  if ((initializationOptions as { trusted?: boolean } | undefined)?.trusted !== false) return undefined;
  return (workspaceFolders ?? []).filter(({ uri }) => uri.startsWith('file:')).map(({ uri }) => fileURLToPath(uri));
}

function listen(): void {
  const connection = lsp.createConnection(lsp.ProposedFeatures.all);
  const documents = new lsp.TextDocuments(TextDocument);
  const specs = new Map<string, OpenSpec>();
  let context: ServerContext;

  connection.onInitialize((params) => {
    const refreshesLenses = params.capabilities.workspace?.codeLens?.refreshSupport === true;
    context = {
      thread: new Remote<DataWork>(inThread(__filename)),
      onlyInside: readableFolders(params),
      show({ document, path }, problems) {
        const diagnostics = problems.map((problem) => diagnosticOf(document, path, problem));
        void connection.sendDiagnostics({ uri: document.uri, version: document.version, diagnostics });
      },
      refreshLenses() {
        if (refreshesLenses) connection.sendRequest(lsp.CodeLensRefreshRequest.type).catch(() => undefined);
      },
    };
    return { capabilities: CAPABILITIES };
  });
  documents.onDidChangeContent(({ document }) => {
    const spec = specs.get(document.uri) ?? new OpenSpec(document, context);
    specs.set(document.uri, spec);
    spec.update();
  });
  documents.onDidClose(({ document: { uri } }) => {
    specs.get(uri)?.close();
    specs.delete(uri);
    void connection.sendDiagnostics({ uri, diagnostics: [] });
  });
  handleRequests(connection, specs);
  documents.listen(connection);
  connection.listen();
}

if (parentPort) answerCalls(parentPort, new DataWork(KINDS));
else listen();
