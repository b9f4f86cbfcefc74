import { defineKind } from '../kind';
import { assessPart } from './estimate/assess';
import { tryCarryover } from './estimate/carryover';
import { climb } from './estimate/mode-search';
import { integrate } from './estimate/marginal-likelihood';
import { fit } from './estimate/fit';
import { footprint } from './estimate/footprint';
import { measureErrors } from './estimate/maximum-likelihood';
import { prepare } from './spec/prepare';
import { runChain } from './estimate/sampler';
import { schema } from './spec/schema';
import { simulate } from './model/simulate';
import { starter } from './spec/starter';
import { whatIf } from './decide/what-if';

export const choice = defineKind({
  name: 'choice',
  question: 'Does an instrument grow the category or steal share?',
  schema,
  tasks: [tryCarryover, climb, measureErrors, runChain, assessPart, integrate],
  prepare,
  fit,
  footprint,
  simulate,
  starter,
  whatIf,
});
