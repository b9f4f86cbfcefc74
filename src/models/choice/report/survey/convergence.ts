// Tastes in segments have a sampler of their own, which is held to the same targets as the model's.
import { drawsOf } from '../../../../fitting/posterior/chains';
import { reportPosterior } from '../../../../fitting/posterior/posterior-report';
import type { Naming } from '../../../../report/naming';
import type { Part } from '../../../../report/parts';
import type { Study } from '../../estimate/survey/study';

const ofSegments = (text: string): string => text.replace(/^The sampler/, 'The segments’ sampler');

/** It goes after the model's own part, whose `converged` it overrules. */
export function reportSegmentSampler({ segmented }: Study, naming: Naming): Part {
  if (!segmented?.sampled) return {};
  const { run, names } = segmented.sampled;
  const quantities = names.map((name, i) => ({ name, draws: drawsOf(run.draws, i), diagnosis: run.diagnoses?.get(i) }));
  const { check, warnings, summary, sections, converged } = reportPosterior(run, quantities, { naming });
  const missed = sections
    .flatMap(({ items }) => items)
    .flatMap((item) => (item.type === 'text' ? [{ ...item, text: `Tastes in segments. ${item.text}` }] : []));
  return {
    checks: [{ ...check, title: ofSegments(check.title) }],
    warnings: warnings.map((warning) => ({ ...warning, message: ofSegments(warning.message) })),
    summary: { segmentsMaxRhat: summary.maxRhat, segmentsMinEss: summary.minEss, ...(!converged && { converged }) },
    sections: [{ title: 'Sampler', items: missed }],
  };
}
