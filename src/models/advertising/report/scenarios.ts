// The spec's scenarios, answered as a what-if is.
import type { Part } from '../../../report/parts';
import { type Answered, answerScenario, scenarioViews } from '../decide/scenario';
import type { Results } from './results';
import { said, shown } from './wording';

function verdictOn({ moves, lower, upper }: Answered): string {
  if (!moves) return 'no change';
  return lower > 0 ? 'raises sales' : upper < 0 ? 'lowers sales' : 'unclear';
}

export function scenariosOf({ campaign, saved, naming }: Results): Part {
  if (campaign.scenarios.length === 0) return {};
  const answers = campaign.scenarios.map((scenario) => answerScenario(saved, scenario, naming));
  const { table, figure } = scenarioViews(answers, saved, naming);
  const texts = answers.map(({ scenario, text }) => said(`${scenario}: ${text}`));
  return {
    decisions: answers.map((answer) => ({ subject: answer.scenario, verdict: verdictOn(answer) })),
    tables: [table],
    sections: [{ title: 'Scenarios', items: [figure, ...texts, shown(table.name)] }],
  };
}
