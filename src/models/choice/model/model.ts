import type { Occasions } from './occasions';
import type { Utility } from './utility';

export interface Coefficient {
  /** As in the `parameters` table. */
  readonly name: string;
  /** Whether households differ in it, beyond what their demographics explain. */
  readonly varies: boolean;
  /** 1 or −1 if it is held to that sign, and so is log-normal. */
  readonly sign: number;
  /** Whether demographics shift it. */
  readonly shifted: boolean;
}

export interface Demographic {
  readonly name: string;
  /** By household, less their mean and over `spread`. */
  readonly values: Float64Array;
  readonly spread: number;
}

export const PRIORS = ['weak', 'bayesm'] as const;

/**
 * One model of some occasions, as plain data. Its population parameters are, in order: the coefficients, the nesting
 * parameters, and each shifted coefficient's shift by each demographic.
 */
export interface ChoiceModel {
  readonly occasions: Occasions;
  readonly utility: Utility;
  readonly coefficients: readonly Coefficient[];
  /** The nesting parameters' names. */
  readonly nesting: readonly string[];
  /** Each nest's name. */
  readonly nests: readonly string[];
  readonly demographics: readonly Demographic[];
  /** Whether the spec names no household, so that each occasion stands for one. */
  readonly anonymous: boolean;
  /** Where all are alike, the kernel may see the occasions dealt out in turn to so many households. */
  readonly batches?: number;
  readonly prior: (typeof PRIORS)[number];
}

/** The places of the coefficients that pass a test. */
export const placesOf = ({ coefficients }: ChoiceModel, test: (coefficient: Coefficient) => boolean): number[] =>
  coefficients.flatMap((coefficient, place) => (test(coefficient) ? [place] : []));

/** What a household's likelihood depends on: the coefficients and the nesting parameters. */
export const widthOf = ({ coefficients, nesting }: ChoiceModel): number => coefficients.length + nesting.length;

export interface Shift {
  readonly coefficient: number;
  readonly demographic: Demographic;
  /** Its place among the population parameters. */
  readonly parameter: number;
}

export function shiftsOf(model: ChoiceModel): Shift[] {
  return placesOf(model, ({ shifted }) => shifted)
    .flatMap((coefficient) => model.demographics.map((demographic) => ({ coefficient, demographic })))
    .map((shift, i) => ({ ...shift, parameter: widthOf(model) + i }));
}

export const populationSize = (model: ChoiceModel): number => widthOf(model) + shiftsOf(model).length;

/** Fewer households give no clustered standard errors. */
export const FEWEST_CLUSTERS = 20;
