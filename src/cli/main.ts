import { Command, CommanderError, InvalidArgumentError } from 'commander';
import { version } from '../../package.json';
import { describeFault } from '../engine/worker-death';
import { action } from './action';
import type { actions } from './kind-commands';
import { guardOutput } from './output';
import { ALL_HELP, compare, exportTo, show, table } from './result-commands';
import { addTo as addRunAndWorker } from './run-commands';
import { EXIT, say } from './terminal';
import { tuneV8 } from './tune-v8';

const KIND_HELP = 'network, cannibalization, choice, advertising, demand, launch or experiment';
const GROUP_HELP = 'one group of a result that was fitted with by';

function wholeNumber(text: string): number {
  if (/^\d{1,15}$/.test(text)) return Number(text);
  throw new InvalidArgumentError('Give a whole number.');
}

type KindActions = typeof actions;

const withKinds =
  <Name extends keyof KindActions>(name: Name) =>
  async (...given: Parameters<KindActions[Name]>): Promise<void> => {
    await Reflect.apply((await import('./kind-commands')).actions[name], undefined, given);
  };

const program = new Command('demandlab')
  .description('Marketing models from a short spec beside your data.')
  .version(version)
  .showHelpAfterError('Add --help to see how it is used.')
  .configureOutput({ writeErr: (text) => say(text.replace(/\n$/, '')) })
  .exitOverride();

program
  .command('check')
  .description("list a spec's problems, as the editor shows them")
  .argument('<spec>', 'a .mspec file')
  .action(withKinds('check'));
addRunAndWorker(program);
program
  .command('show')
  .description('print a saved result, without the data or a refit')
  .argument('<fit>', 'a .mfit file')
  .option('--all', ALL_HELP)
  .option('--json', 'print the result as JSON')
  .option('--group <name>', GROUP_HELP)
  .action(action(show));
program
  .command('table')
  .description('print one table of a saved result, as CSV')
  .argument('<fit>', 'a .mfit file')
  .argument('<name>', 'one of the tables that "show" lists')
  .option('--group <name>', GROUP_HELP)
  .action(action(table));
program
  .command('export')
  .description('save a result as one HTML page or as an Excel workbook')
  .argument('<fit>', 'a .mfit file')
  .argument('<file>', 'a new .html or .xlsx file')
  .option('--group <name>', GROUP_HELP)
  .action(action(exportTo));
program
  .command('compare')
  .description('say what differs between two results, and what moved by more than its uncertainty')
  .argument('<before>', 'a .mfit file')
  .argument('<after>', 'another')
  .option('--json', 'print the comparison as JSON')
  .option('--group <name>', GROUP_HELP)
  .action(action(compare));
program
  .command('what-if')
  .description('answer a what-if from a saved result, and list the keys that it takes')
  .argument('<fit>', 'a .mfit file')
  .argument('[settings...]', 'each as KEY=VALUE')
  .option('--write', 'write it into the spec beside the result')
  .option('--json', 'print the answer as JSON')
  .option('--group <name>', GROUP_HELP)
  .action(withKinds('whatIf'));
program
  .command('new')
  .description("print a first spec for a data file, with its columns' roles guessed; save it beside the file")
  .argument(
    '<kind>',
    `${KIND_HELP}; or promotions, for a network that reviews and plans deals; or conjoint, for a survey`,
  )
  .argument('<data>', 'a CSV, TSV, xlsx or Parquet file')
  .option('--encoding <name>', 'how its text was saved, such as windows-1250')
  .action(withKinds('newSpec'));
program
  .command('simulate')
  .description('write simulated data, a spec for them, and the truth that it should recover')
  .argument('<kind>', KIND_HELP)
  .argument('<folder>', 'where to write them')
  .option('--seed <n>', 'another seed gives other data', wholeNumber, 1)
  .action(withKinds('simulate'));

tuneV8();
guardOutput();
program.parseAsync().catch((thrown: unknown) => {
  if (thrown instanceof CommanderError) {
    process.exitCode = thrown.exitCode === 0 ? EXIT.ok : EXIT.inputAtFault;
    return;
  }
  say(`Demandlab failed, through no fault of your files: ${describeFault(thrown)}`);
  process.exitCode = EXIT.ourFault;
});
