// How long a run takes, by the clock and from the start of Node, to show figures that answer its question.
import { readFileSync } from 'node:fs';
import { defaultThreads, runSpec } from '../../../src/engine/run';
import { job } from './job';

void job(async ({ spec, workerScript }) => {
  const answered = new AbortController();
  const request = { specPath: spec, text: readFileSync(spec, 'utf8'), threads: defaultThreads() };
  await runSpec(request, {
    workerScript,
    signal: answered.signal,
    onPreview: ({ report }) => report.headline?.length && answered.abort(),
  });
  return { seconds: process.uptime() };
});
