// A worker whose one kind does what its spec's `task` says, well or badly.
import { writeFileSync } from 'node:fs';
import { threadId } from 'node:worker_threads';
import { refuse } from '../../src/common/problem';
import { serve } from '../../src/engine/serve';
import { estimateBlock, required } from '../../src/language/schema';
import { text } from '../../src/language/value-types';
import { defineKind, type Task } from '../../src/fitting/kind';

const trial: Task<string, number, number> = {
  name: 'trial',
  run(how, index, random) {
    if (how === 'exit') process.exit(3);
    if (how === 'throw') throw new Error('Broken on purpose');
    if (how === 'refuse' && index > 1) refuse('too-hard', `Task ${index} is too hard.`);
    if (how === 'kill') process.kill(process.pid, 'SIGKILL');
    // Too much at once for Node to end only the thread.
    for (const hoard = []; how === 'hoard';) hoard.push(new Array(3e7).fill(0.5));
    if (how === 'tell-and-spin') writeFileSync(process.env.TELL!, `${process.pid} ${process.env.ELECTRON_RUN_AS_NODE}`);
    while (how.endsWith('spin'));
    return how === 'thread' ? threadId : random.normal();
  },
};

serve([
  defineKind({
    name: 'trial',
    question: 'Does the engine work?',
    schema: { estimate: estimateBlock({ task: required(text, 'What a task does.') }) },
    tasks: [trial],
    prepare: ({ estimate }) => estimate.values.task.text,
    footprint: (how) => ({ result: 0, thread: how === 'heavy' ? 450 * 2 ** 20 : 0, advice: '' }),
    async fit(how, context) {
      const round = (stage: string, until: number) =>
        context.round({ stage, task: trial, shared: how, inputs: [0, 1, 2, 3, 4, 5], until });
      const report = { findings: [how], warnings: [], checks: [], summary: {}, tables: [], sections: [] };
      const value = [...(await round('First', 0.5)), ...(await round('Second', 1))];
      while (how === 'until-stopped' && !context.stopping()) {
        context.preview(() => report);
        await round('More', 1);
      }
      return { report, state: { version: 1, value } };
    },
    simulate: () => ({ spec: '', files: {}, truth: {} }),
  }),
]);
