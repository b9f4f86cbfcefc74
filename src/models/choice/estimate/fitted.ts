// A fitted choice model, which the report and the saved state are made from.
import type { ThermodynamicEstimate } from '../../../inference/mcmc/thermodynamic-integration';
import type { Draws } from '../model/draws';
import type { ChoiceMarket } from '../model/market';
import type { ChoiceModel } from '../model/model';
import type { Utility } from '../model/utility';
import type { Assessment } from './assess';
import type { MaximumLikelihood } from './maximum-likelihood';
import type { PosteriorSample } from './sample';
import type { Perturbations } from './substitution';

/** The log predictive probabilities of some choices, and how often each was made. */
export interface Scores {
  readonly scores: Float64Array;
  readonly counts: Float64Array;
}

/** A model of the same market with spillovers or nests, by maximum likelihood. */
export interface FlexibleFit {
  readonly utility: Utility;
  readonly draws: Draws;
  readonly assessment: Assessment;
}

/** One model, fitted. */
export interface ChoiceFit {
  readonly name: string;
  readonly model: ChoiceModel;
  readonly market: ChoiceMarket;
  readonly estimates: MaximumLikelihood | PosteriorSample;
  readonly perturbations: Perturbations;
  readonly assessment: Assessment;
  readonly holdout?: Scores;
  readonly evidence?: ThermodynamicEstimate;
  /** Where it has no spillovers and the data show none. Its intervals span this one's too. */
  readonly flexible?: FlexibleFit;
  /** Where the spec has no nests, models with the likeliest. Its intervals span theirs too. */
  readonly nested?: readonly FlexibleFit[];
  /** Groups of alternatives that are clearly closer substitutes than the spec's model allows, and whether this one has them. */
  readonly shownNests?: { readonly nests: readonly (readonly number[])[]; readonly fitted: boolean };
  /** Where the data showed spillovers or nests, the name of the spec's model, which had none. */
  readonly replaces?: string;
}
