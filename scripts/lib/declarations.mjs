import { readFileSync } from 'node:fs';

/** The declarations of a module whose exports use only its own types. */
export async function declarationsOf(path) {
  const { default: ts } = await import('typescript');
  const { outputText, diagnostics } = ts.transpileDeclaration(readFileSync(path, 'utf8'), { reportDiagnostics: true });
  const faults = diagnostics.map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, '\n'));
  if (/^import /m.test(outputText)) faults.push('An export uses a type from another module.');
  if (faults.length > 0) throw new Error(`${path}: ${faults.join('\n')}`);
  return outputText;
}
