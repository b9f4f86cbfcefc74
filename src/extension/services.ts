import type { Basics } from './basics';
import type { QueueSettings } from './queue';
import type { ResultPanels } from './result-panels';
import type { Runs } from './runs';

/** What the commands are handed. */
export interface Services extends Basics {
  readonly runs: Runs;
  readonly queue: QueueSettings;
  readonly panels: ResultPanels;
}
