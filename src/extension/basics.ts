import type * as vscode from 'vscode';
import type { Remote } from '../server/remote';
import type { Tools } from '../tools/tools';
import type { Messages } from './messages';

/** What every page needs. */
export interface Basics {
  readonly extension: vscode.Uri;
  readonly messages: Messages;
  readonly tools: Remote<Tools>;
}
