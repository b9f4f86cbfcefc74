// The queue that runs are sent to, and its password.
import * as vscode from 'vscode';
import { problemOf, refuse } from '../common/problem';
import { PASSWORD_VARIABLE, readQueueAddress, type QueueAddress } from '../engine/queue/address';
import type { Messages } from './messages';

const SETTING = 'demandlab.queue';

/** One for each server, so that changing the setting never sends a password to another. */
const secretFor = ({ url }: QueueAddress): string => `queue-password ${url}`;

/** Only the user's own settings count: a workspace may be a stranger's, and a queue is sent the data. */
function addressSetting(): QueueAddress | undefined {
  const text = vscode.workspace.getConfiguration().inspect<unknown>(SETTING)?.globalValue;
  return typeof text === 'string' && text.trim() !== '' ? readQueueAddress(text) : undefined;
}

export class QueueSettings {
  constructor(
    private readonly secrets: vscode.SecretStorage,
    private readonly messages: Messages,
  ) {}

  register(): vscode.Disposable[] {
    return [
      vscode.commands.registerCommand('demandlab.setQueuePassword', () => this.withAddress(this.setPassword)),
      vscode.commands.registerCommand('demandlab.clearQueuePassword', () => this.withAddress(this.clearPassword)),
    ];
  }

  /** For `runSpec`: undefined where runs are local. Refuses a setting that is no address. */
  async address(): Promise<QueueAddress | undefined> {
    const address = addressSetting();
    if (!address) return undefined;
    const password = (await this.secrets.get(secretFor(address))) || process.env[PASSWORD_VARIABLE] || undefined;
    return { ...address, password };
  }

  private readonly setPassword = async (address: QueueAddress): Promise<void> => {
    const password = await vscode.window.showInputBox({
      title: `Password for ${address.url}`,
      prompt: "It is kept in the editor's secret storage.",
      password: true,
      ignoreFocusOut: true,
    });
    if (!password) return;
    await this.secrets.store(secretFor(address), password);
    this.messages.inform(`Saved the password for ${address.url}.`);
  };

  private readonly clearPassword = async (address: QueueAddress): Promise<void> => {
    await this.secrets.delete(secretFor(address));
    this.messages.inform(`No password is kept for ${address.url} any more.`);
  };

  private async withAddress(work: (address: QueueAddress) => Promise<void>): Promise<void> {
    try {
      await work(addressSetting() ?? refuse('queue-address', `No queue is set. Give its address in ${SETTING} first.`));
    } catch (thrown) {
      this.messages.error(problemOf(thrown).message, {
        title: 'Open Settings',
        press: () => vscode.commands.executeCommand('workbench.action.openSettings', SETTING),
      });
    }
  }
}
