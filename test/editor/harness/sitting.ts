import { join } from 'node:path';
import { root } from '../../../scripts/lib/processes.mjs';
import { startEditor, type Editor } from './code-server';
import { Workbench } from './workbench';

/** Gives a suite the installed extension, open on a folder or on none. Each test starts where the last ended, so one failure ends it. */
export function useWorkbench(folder: string | undefined, { trusted = true, env = {} } = {}) {
  let editor: Editor;
  const sitting = {
    workbench: undefined as unknown as Workbench,
    /** What the content security policy has refused. */
    violations: [] as string[],
    openFolder: (other: string) => editor.openFolder(other),
    picture: (name: string) => editor.page.screenshot({ path: join(root, `out/editor-${name}.png`) }),
  };
  before(async function () {
    for (const suite of [this.test!.parent!, ...this.test!.parent!.suites]) suite.bail(true);
    editor = await startEditor({ installed: true, trusted, env });
    sitting.workbench = new Workbench(editor.page);
    editor.page.on('console', (message) => {
      if (/Content Security Policy/i.test(message.text())) sitting.violations.push(message.text());
    });
    await editor.openFolder(folder);
  });
  afterEach(async function () {
    if (this.currentTest?.state !== 'failed') return;
    await sitting.picture('failure');
    console.log('What the editor showed is in out/editor-failure.png');
  });
  after(() => editor?.close());
  return sitting;
}
