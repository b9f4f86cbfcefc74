// The verdict on one situation. The spec's own, each scenario and a what-if all get it here, so they agree.
import { type NeededLife, neededLifeOf } from './needed-life';
import { type Outlook, outlookOf } from './outlook';
import { bestResearch, cannibalizationResearch, type Research, salesResearch } from './research';
import { type Situation, solveFor } from './situation';

export interface AppraisalMethod {
  /** Of the simulated paths' random numbers, and their number, which is even. */
  readonly key: number;
  readonly paths: number;
  /** Of a study that would halve a doubt. */
  readonly researchCost?: number;
}

export interface Study extends Research {
  readonly about: 'sales' | 'cannibalization';
}

export interface Appraisal {
  readonly situation: Situation;
  readonly outlook: Outlook;
  readonly neededLife?: NeededLife;
  /** From no study to one that leaves no doubt. None where there is no such doubt. */
  readonly research: Readonly<Record<Study['about'], readonly Research[]>>;
  /** The one to buy before the decision, if any. */
  readonly study?: Study;
}

/** With no cost to go by, it is one of the cannibalization that is worth more than all that the decision now gains or saves. */
function studyToBuy(research: Appraisal['research'], value: number, priced: boolean): Study | undefined {
  const [sales, taken] = (['sales', 'cannibalization'] as const).map((about) =>
    research[about].map((one): Study => ({ ...one, about })),
  );
  if (!priced) return taken.find(({ left, worth }) => left === 0 && worth > Math.abs(value));
  const paying = [...sales, ...taken].filter(({ worth, cost }) => worth > cost);
  return paying.length > 0 ? bestResearch(paying) : undefined;
}

/** Research into sales is valued only where it has a cost, or is `wanted` anyway. */
export function appraise(
  situation: Situation,
  { key, paths, researchCost }: AppraisalMethod,
  wanted = false,
): Appraisal {
  const outlook = outlookOf(solveFor(situation, 1), situation, paths, key);
  const priced = researchCost !== undefined;
  const research = {
    sales: priced || wanted ? salesResearch(situation, researchCost ?? NaN) : [],
    cannibalization: cannibalizationResearch(situation, outlook.value, researchCost ?? NaN),
  };
  const study = studyToBuy(research, outlook.value, priced);
  return { situation, outlook, neededLife: neededLifeOf(situation, outlook), research, study };
}

export function verdictOf({ study, neededLife, outlook }: Appraisal): string {
  if (study) return 'research-first';
  return neededLife ? 'depends-on-life' : outlook.value > 0 ? 'go' : 'stop';
}
