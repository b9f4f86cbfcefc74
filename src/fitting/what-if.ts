import { allowed } from '../report/control-values';
import { UNNAMED } from '../report/naming';
import type { Result } from '../report/report';
import type { Answer, Control, ControlValues } from '../report/what-if';
import type { ModelKind } from './kind';

function whatIfOf({ about }: Result, kinds: readonly ModelKind[]): ModelKind['whatIf'] {
  return kinds.find(({ name }) => name === about.model)?.whatIf;
}

export function controlsOf(result: Result, kinds: readonly ModelKind[]): Control[] {
  try {
    return whatIfOf(result, kinds)?.controls(result.state, result.report.naming ?? UNNAMED) ?? [];
  } catch {
    // A state that cannot be read is no reason to hide the report.
    return [];
  }
}

export function answerWhatIf(result: Result, kinds: readonly ModelKind[], values: ControlValues): Answer {
  const [whatIf, controls] = [whatIfOf(result, kinds), controlsOf(result, kinds)];
  if (!whatIf || controls.length === 0) throw new Error('This result cannot answer a what-if. Run its spec again.');
  return whatIf.answer(
    result.state,
    Object.fromEntries(controls.map((control) => [control.key, allowed(control, values[control.key])])),
    result.report.naming ?? UNNAMED,
  );
}
