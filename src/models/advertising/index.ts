import { defineKind } from '../kind';
import { allocate } from './decide/allocate';
import { whatIf } from './decide/scenario';
import { judge } from './estimate/compare';
import { counterfactuals } from './estimate/counterfactuals';
import { chain } from './estimate/sampler';
import { sideFit } from './estimate/side-fits';
import { fit } from './fit';
import { footprint } from './footprint';
import { prepare } from './prepare';
import { schema } from './schema';
import { simulate } from './simulate';
import { starter } from './starter';

export const advertising = defineKind({
  name: 'advertising',
  question: 'What does each advertising theme or channel bring, and how should the budget be spent?',
  schema,
  tasks: [chain, counterfactuals, allocate, sideFit, judge],
  prepare,
  footprint,
  fit,
  simulate,
  starter,
  whatIf,
});
