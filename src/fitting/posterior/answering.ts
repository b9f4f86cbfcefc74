import { merged } from '../../report/parts';
import type { Report } from '../../report/report';
import type { FitContext } from '../kind';

/** Shows a rough answer at once, and gives a context that keeps it above the chains' progress. */
export function answering(context: FitContext, answer: () => Report): FitContext {
  context.preview(answer);
  function withChains(make: Report | (() => Report)): Report {
    const { main, ...chains } = typeof make === 'function' ? make() : make;
    const rough = answer();
    return merged([rough, chains, rough.main ? { sections: main && [{ title: 'Sampler', items: [main] }] } : { main }]);
  }
  return { ...context, preview: (make) => context.preview(() => withChains(make)) };
}
