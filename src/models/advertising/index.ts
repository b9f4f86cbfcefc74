import { defineKind } from '../kind';
import { allocate } from './allocate';
import { judge } from './compare';
import { counterfactuals } from './counterfactuals';
import { fit } from './fit';
import { footprint } from './footprint';
import { prepare } from './prepare';
import { chain } from './sampler';
import { whatIf } from './scenario';
import { schema } from './schema';
import { sideFit } from './side-fits';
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
