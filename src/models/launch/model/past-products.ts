// Past products, as the likelihood sees them.
import type { LaunchInputs } from './inputs';

/** One product's unbroken run of periods. */
export interface PastProduct {
  readonly name: string;
  /** In its first period. Null for an established product, whose quality the firm knows. */
  readonly age: number | null;
  readonly advertising: Float64Array;
  /** ξ, averaged over each period's markets. */
  readonly shocks: Float64Array;
  readonly markets: Float64Array;
  /** It left the market after its last period. */
  readonly scrapped: boolean;
}

/** The model's inputs, and how far firms miss the goodwill that they aim at: the sd of log(1 + g + φ·A). */
export interface FirmModel extends LaunchInputs {
  readonly advertisingError: number;
}

/** Firms decide whether to stay, and whether to advertise, as if their belief were off by a logistic error of this scale. */
export function beliefError({ advertisingError }: FirmModel): number {
  return advertisingError / 2;
}

export function isLaunch({ age }: PastProduct): boolean {
  return age !== null;
}
