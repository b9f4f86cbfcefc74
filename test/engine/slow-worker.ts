// A worker whose one kind takes its time. Tasks write their starts to a file, and wait while a second file exists.
import { appendFileSync, existsSync } from 'node:fs';
import { refuse } from '../../src/common/problem';
import { serve } from '../../src/engine/serve';
import { dataBlock } from '../../src/language/data-block';
import { estimateBlock, required } from '../../src/language/schema';
import { column, text } from '../../src/language/value-types';
import { defineKind, type Task } from '../../src/fitting/kind';

const step: Task<{ folder: string; values: Float64Array }, { name: string; from: number }, number> = {
  name: 'slow.step',
  run({ folder, values }, { name, from }, random) {
    appendFileSync(`${folder}/started`, `${name}\n`);
    while (existsSync(`${folder}/hold-${name}`)) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20);
    if (values[0] === 13) refuse('unlucky', 'The first value is 13.');
    if (values[0] === 666) process.exit(3);
    return from + values[0] * random.normal();
  },
};

serve([
  defineKind({
    name: 'slow',
    question: 'Does it go on?',
    schema: {
      data: dataBlock({ help: '', occurs: 'required', keys: { y: required(column, '') } }),
      estimate: estimateBlock({ folder: required(text, '') }),
    },
    tasks: [step],
    prepare: ({ data, estimate }, context) => ({
      folder: estimate.values.folder.text,
      values: context.frame(data, { keys: [], repeats: true }).numbers(data.values.y),
    }),
    async fit(shared, context) {
      let value = [0, 0, 0];
      for (const round of [1, 2]) {
        const inputs = value.map((from, index) => ({ name: `${round}${'abc'[index]}`, from }));
        value = await context.round({ stage: 'Stepping', task: step, shared, inputs, until: round / 2 });
      }
      const report = { findings: [value.join()], warnings: [], checks: [], summary: {}, tables: [], sections: [] };
      return { report, state: { version: 1, value } };
    },
    simulate: () => ({ spec: '', files: {}, truth: {} }),
  }),
]);
