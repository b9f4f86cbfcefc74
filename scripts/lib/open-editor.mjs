import { spawnSync } from 'node:child_process';
import { root } from './processes.mjs';

/** Opens the examples in VS Code with this checkout's extension loaded. False where `code` is not on the PATH. */
export function openExamples(spec) {
  const options = { cwd: root, stdio: 'ignore' };
  // On Windows `code` is a batch file, which needs a shell. Variables keep the paths out of the command line.
  const { status } =
    process.platform === 'win32'
      ? spawnSync('code "--extensionDevelopmentPath=%DEMANDLAB_ROOT%" examples "%DEMANDLAB_SPEC%"', {
          ...options,
          shell: true,
          env: { ...process.env, DEMANDLAB_ROOT: root, DEMANDLAB_SPEC: spec },
        })
      : spawnSync('code', [`--extensionDevelopmentPath=${root}`, 'examples', spec], options);
  return status === 0;
}
