// A long run says once what it has found so far.
import { headlineText } from '../report/headline';
import type { Result } from '../report/report';

/** A run that ends sooner has only its result to say. */
const PATIENCE_MS = 3000;

export function firstAnswer(
  say: (line: string) => void,
  patienceMs = PATIENCE_MS,
): {
  offer: (preview: Omit<Result, 'state'>) => void;
  end: () => void;
} {
  const due = performance.now() + patienceMs;
  let timer: NodeJS.Timeout | undefined;
  let said = false;
  const end = (): void => clearTimeout(timer);
  function offer({ report: { headline = [], naming } }: Omit<Result, 'state'>): void {
    if (said || headline.length === 0) return;
    end();
    const tell = (): void => {
      said = true;
      say('So far, and not yet checked:');
      for (const figure of headline) say(`  ${figure.label}: ${headlineText(figure, naming)}`);
    };
    timer = setTimeout(tell, Math.max(0, due - performance.now()));
  }
  return { offer, end };
}
