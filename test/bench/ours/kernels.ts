// Times each kernel, and has the C program make the same calls on a copy of the same memory.
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Kernel } from '../../../src/numerics/kernels/load';
import { CASES } from './kernel-cases';
import type { Call } from './kernel-cases/case';
import { cpu, job } from './job';

const BATCH_SECONDS = 0.02;
const BATCHES = 5;
const TURNS = 3;

/** In doubles, for an array of single precision too. */
const lengthsOf = (arrays: Record<string, ArrayLike<number>>) =>
  Object.fromEntries(
    Object.entries(arrays).map(([name, one]) => [
      name,
      one instanceof Float32Array ? Math.ceil(one.length / 2) : one.length,
    ]),
  );

void job(async ({ program, folder }) => {
  const cases = CASES.map(({ name, built, floats, ints = {}, setUp = [], calls, peers = {}, output, returns }) => {
    const space = new Kernel<any>(built).open({ floats: lengthsOf(floats), ints: lengthsOf(ints) });
    const views: Record<string, Float64Array | Float32Array | Int32Array> = { ...space.floats, ...space.ints };
    for (const [array, values] of Object.entries(floats))
      if (values instanceof Float32Array)
        views[array] = new Float32Array(views[array].buffer, views[array].byteOffset, values.length);
    for (const [array, values] of Object.entries({ ...floats, ...ints })) views[array].set(values);
    const bytes = new Uint8Array(views[output].buffer);
    const image = join(folder, 'memory.bin');
    writeFileSync(image, bytes);

    const addressed = ([step, ...args]: Call): [string, ...number[]] => [
      step,
      ...args.map((arg) => (typeof arg === 'string' ? views[arg].byteOffset : arg)),
    ];
    const run = {
      ...space.run,
      copy: (to: number, from: number, count: number) => bytes.copyWithin(to, from, from + 8 * count),
    };
    // As straight-line code, so that a short kernel is not charged for looking up its name and arguments.
    const code = ([step, ...args]: ReturnType<typeof addressed>) => `last = run.${step}(${args});`;
    const callsOf = (some: readonly Call[]) =>
      new Function('run', `return () => { let last; ${some.map(addressed).map(code).join('')} return last; }`)(run);
    callsOf(setUp)();
    const work = callsOf(calls);
    const batch = (times: number) => {
      const before = cpu();
      for (let i = 0; i < times; i++) work();
      return cpu() - before;
    };
    let times = 1;
    for (let warm = 0; warm < 2; warm++) while (batch(times) < BATCH_SECONDS) times *= 2;

    // The sides take turns, and each keeps its best batch: other work on the machine can only slow one down.
    const script = [...setUp, ['repeat'] as Call, ...calls].map(([step, ...args]) =>
      addressed([peers[step] ?? step, ...args]).join(' '),
    );
    const [own, theirs] = [[], []] as number[][];
    let returned = NaN;
    for (let turn = 0; turn < TURNS; turn++) {
      for (let i = 0; i < BATCHES; i++) own.push(batch(times));
      const printed = execFileSync(program, [image, `${image}.out`, `${BATCHES}`, `${times}`, ...script]);
      const [seconds, value] = `${printed}`.split(' ').map(Number);
      theirs.push(seconds);
      returned = value;
    }
    const after = new Uint8Array(readFileSync(`${image}.out`)).buffer;
    const single = views[output] instanceof Float32Array;
    return {
      name,
      single,
      own: { seconds: Math.min(...own) / times, output: views[output].slice(), value: returns && work() },
      theirs: {
        seconds: Math.min(...theirs) / times,
        output: new (single ? Float32Array : Float64Array)(after, views[output].byteOffset, views[output].length),
        value: returned,
      },
    };
  });
  return { cases };
});
