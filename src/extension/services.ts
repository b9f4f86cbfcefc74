import type * as vscode from 'vscode';
import type { Remote } from '../server/remote';
import type { Tools } from '../tools/tools';
import type { Messages } from './messages';
import type { QueueSettings } from './queue';
import type { ResultPanels } from './result-panels';
import type { Runs } from './runs';

/** What every page needs. */
export interface Basics {
  readonly extension: vscode.Uri;
  readonly messages: Messages;
  readonly tools: Remote<Tools>;
}

/** What the commands are handed. */
export interface Services extends Basics {
  readonly runs: Runs;
  readonly queue: QueueSettings;
  readonly panels: ResultPanels;
}
