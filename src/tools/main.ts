// The entry of `tools.js`. Nothing else keeps the process alive, so it ends when the editor closes its channel.
import { answerCalls } from '../server/remote';
import { Tools } from './tools';

// A program that opens an export would inherit this, and may be built on Electron too.
delete process.env.ELECTRON_RUN_AS_NODE;

answerCalls(
  {
    on: (event, hear) => process.on(event, hear),
    postMessage: (answer) => void process.send?.(answer, () => undefined),
  },
  new Tools(),
);
