// A worker whose tasks do nothing, so that what they cost is the engine's. For the scale study.
import { serve } from '../../src/engine/serve';
import { estimateBlock, required } from '../../src/language/schema';
import { number } from '../../src/language/value-types';
import { defineKind, type Task } from '../../src/fitting/kind';

const echo: Task<null, Uint8Array, Uint8Array> = { name: 'idle.echo', run: (_, input) => input };
const count = required(number(), '');

serve([
  defineKind({
    name: 'idle',
    question: 'What does a task cost?',
    schema: { estimate: estimateBlock({ rounds: count, tasks: count, bytes: count }) },
    tasks: [echo],
    prepare: ({ estimate }) => estimate.values,
    async fit({ rounds, tasks, bytes }, context) {
      const inputs = new Array(tasks).fill(new Uint8Array(bytes));
      for (let round = 1; round <= rounds; round++)
        await context.round({ stage: 'Idling', task: echo, shared: null, inputs, until: round / rounds });
      const report = { findings: [], warnings: [], checks: [], summary: {}, tables: [], sections: [] };
      return { report, state: { version: 1, value: null } };
    },
    simulate: () => ({ spec: '', files: {}, truth: {} }),
  }),
]);
