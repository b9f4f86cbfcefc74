// `npm start`: from a fresh clone to a fitted example and an editor with the extension in it.
import { installDependencies } from './lib/dependencies.mjs';
import { openExamples } from './lib/open-editor.mjs';
import { heading, node } from './lib/processes.mjs';

const example = 'examples/network/grocery.mspec';

function step(title, args) {
  heading(title);
  if (!node(args)) process.exit(1);
}

if (!installDependencies()) process.exit(1);
step('Building', ['scripts/build.mjs']);
step(`Fitting ${example}`, ['dist/cli.js', 'run', example]);
step('Packaging the extension', ['scripts/package.mjs']);

heading('Next');
if (openExamples(example)) {
  console.log('VS Code is opening the examples with Demandlab loaded. Press F1 and choose "Demandlab: Run Model".');
} else {
  console.log(`VS Code's "code" command could not be started from here. In VS Code, press F1, choose
"Extensions: Install from VSIX..." and pick the file above. Then open ${example},
press F1 and choose "Demandlab: Run Model".`);
}
