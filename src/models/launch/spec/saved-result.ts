import { problemOf, Refusal, refuse } from '../../../common/problem';
import { quoted } from '../../../common/words';
import type { Word } from '../../../language/tree';
import type { Result } from '../../../report/report';
import type { PrepareContext } from '../../../fitting/kind';

/** A saved result that the spec names, which must be of this kind. */
export async function resultAt(path: Word, kind: string, context: PrepareContext): Promise<Result> {
  const result = await context.result(path).catch((thrown: unknown) => {
    const problem = problemOf(thrown);
    if (problem.code !== 'missing-file') throw thrown;
    const spec = quoted(path.text.replace(/\.mfit$/, '.mspec'));
    throw new Refusal({
      ...problem,
      message: `${problem.message} A ${kind} result is saved when its spec is run: run ${spec} first.`,
    });
  });
  if (result.about.model !== kind)
    refuse(
      'wrong-result',
      `${quoted(path.text)} is the result of a ${result.about.model} model. Name that of a ${kind} model.`,
      { span: path.span },
    );
  return result;
}

export function warnIfDoubtful({ about, report }: Result, path: Word, context: PrepareContext): void {
  if (!report.checks.some(({ verdict }) => verdict === 'bad')) return;
  const message = `${quoted(path.text)} fails one of its own checks, and every profit here rests on it. Open it and mend that first.`;
  context.report({ severity: 'warning', code: `doubtful-${about.model}`, message, span: path.span });
}
