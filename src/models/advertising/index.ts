import { defineKind } from '../../fitting/kind';
import { allocate } from './decide/allocate';
import { whatIf } from './decide/scenario';
import { judge } from './estimate/compare';
import { counterfactualTask } from './estimate/counterfactuals';
import { chain } from './estimate/sampler';
import { sideFit } from './estimate/side-fits';
import { fit } from './estimate/fit';
import { footprint } from './estimate/footprint';
import { prepare } from './spec/prepare';
import { schema } from './spec/schema';
import { simulate } from './model/simulate';
import { starter } from './spec/starter';

export const advertising = defineKind({
  name: 'advertising',
  question: 'What does each advertising theme or channel bring, and how should the budget be spent?',
  schema,
  tasks: [chain, counterfactualTask, allocate, sideFit, judge],
  prepare,
  footprint,
  fit,
  simulate,
  starter,
  whatIf,
});
