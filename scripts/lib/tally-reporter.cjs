// A mocha reporter. It prints as the reporter named by its `style` option does, and writes a tally to its `file` option.
/* eslint-disable @typescript-eslint/no-require-imports -- mocha loads reporters with require() */
const { writeFileSync } = require('node:fs');
const { reporters } = require('mocha');

module.exports = function TallyReporter(runner, options) {
  const { file, style = 'dot' } = options.reporterOptions;
  const tally = { passed: 0, failed: [], skipped: [] };
  new reporters[style](runner, options);
  runner
    .on('pass', () => tally.passed++)
    .on('fail', (test, error) => tally.failed.push(`${test.fullTitle()}: ${String(error.message).split('\n')[0]}`))
    .on('pending', (test) => tally.skipped.push(test.fullTitle()))
    .once('end', () => writeFileSync(file, JSON.stringify(tally)));
};
