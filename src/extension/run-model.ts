// The "Run Model" command.
import * as vscode from 'vscode';
import type { Problem } from '../common/problem';
import type { Outcome } from '../engine/outcome';
import { describeProblem } from '../language/describe-problem';
import { findTarget } from './find-target';
import { keepFit } from './keep-fit';
import { LiveView } from './live-view';
import type { Button, Messages } from './messages';
import type { Services } from './services';
import { specToRun } from './spec-to-run';
import { nameOf } from './target';

/** What the command resolves to, for tasks and other extensions. */
export type RunStatus = Outcome['status'] | 'not-started' | 'not-saved';

export async function runModel(argument: unknown, services: Services): Promise<RunStatus> {
  const { runs, messages } = services;
  if (!vscode.workspace.isTrusted) {
    messages.error('Running a model reads and writes files, so it needs a folder that you trust.', {
      title: 'Manage Workspace Trust',
      press: () => vscode.commands.executeCommand('workbench.trust.manage'),
    });
    return 'not-started';
  }
  const target = await findTarget(argument, 'run', messages);
  const spec = target && (await specToRun(target, messages));
  if (!spec) return 'not-started';
  const queue = await services.queue.address();
  const name = nameOf(spec.uri);
  // The user may go on typing, and problems point into the text that was run.
  const text = spec.getText();
  const source = { path: spec.uri.fsPath, spec: text };
  if (!(await messages.reporting(() => services.tools.call('checkResultPath', source).then(() => true))))
    return 'not-started';
  if (runs.stateOf(spec.uri)) {
    messages.inform(`${name} is already running. Wait for it to finish, or cancel it first.`);
    return 'not-started';
  }

  const describe = (problem: Problem): string => describeProblem(problem, name, text);
  messages.log.info(`Running ${spec.uri.fsPath}`);
  const live = new LiveView(spec.uri, services);
  const outcome = await runs.fit(spec.uri, text, {
    onPreview: (preview) => live.update(preview),
    queue,
  });
  live.close();

  switch (outcome.status) {
    case 'done':
      for (const problem of outcome.problems) messages.log.warn(describe(problem));
      return (await keepFit(spec.uri, source, outcome.archive, services)) ? 'done' : 'not-saved';
    case 'refused': {
      const errors = outcome.problems.filter(({ severity }) => severity === 'error');
      const more = errors.length > 1 ? ` (and ${errors.length - 1} more)` : '';
      messages.error(describe(errors[0]) + more, showProblems(spec.uri, messages));
      for (const problem of outcome.problems) if (problem !== errors[0]) messages.log.warn(describe(problem));
      break;
    }
    case 'failed': {
      const [summary, ...details] = outcome.message.split('\n');
      messages.error(`${name} could not be fitted: ${summary}`, messages.showLog);
      if (details.length > 0) messages.log.error(details.join('\n'));
      break;
    }
    case 'cancelled':
      messages.log.info(`Cancelled ${name}`);
  }
  return outcome.status;
}

function showProblems(spec: vscode.Uri, messages: Messages): Button {
  return {
    title: 'Show Problems',
    // What only the fit could find is not in the Problems view.
    press: () =>
      vscode.languages.getDiagnostics(spec).some(({ severity }) => severity === vscode.DiagnosticSeverity.Error)
        ? vscode.commands.executeCommand('workbench.panel.markers.view.focus')
        : messages.showLog.press(),
  };
}
