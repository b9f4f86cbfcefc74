import { refuse } from '../common/problem';
import type { Word } from '../language/tree';

const MOST_SCENARIOS = 200;

export function refuseManyScenarios(scenarios: readonly { readonly label: Word }[]): void {
  const extra = scenarios.at(MOST_SCENARIOS);
  if (!extra) return;
  const message = `A spec takes at most ${MOST_SCENARIOS} scenarios. Move the rest to another.`;
  refuse('too-many-scenarios', message, { span: extra.label.span });
}
